<?php

namespace Pgsleuth;

/** Makes the app's calls to PDO. */
final class Driver
{
    /** @var array<string, \PDO> The hook's own objects for persistent connections. */
    public static array $trials = [];

    public static function announceAndCall(object $owner, \Closure $call): mixed
    {
        Channel::announce($owner);
        return self::call($call);
    }

    /** An exception gets the file, line and trace of the app's call, as it would have without the hook. */
    public static function call(\Closure $call): mixed
    {
        try {
            return $call();
        } catch (\PDOException $exception) {
            $trace = $exception->getTrace();
            while (isset($trace[1]) && str_starts_with($trace[0]['file'] ?? __DIR__, __DIR__)) {
                array_shift($trace);
            }
            $place = array_intersect_key($trace[0], ['file' => true, 'line' => true]);
            foreach ($place + ['trace' => $trace] as $name => $value) {
                $property = new \ReflectionProperty(\Exception::class, $name);
                if (PHP_VERSION_ID < 80100) {
                    $property->setAccessible(true);
                }
                $property->setValue($exception, $value);
            }
            throw $exception;
        }
    }
}
