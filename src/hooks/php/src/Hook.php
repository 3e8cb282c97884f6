<?php

namespace Pgsleuth;

/** Starts the hook, and holds what all its parts need. To a web server's PHP, each request is a new process. */
final class Hook
{
    private const WEB_SERVERS = ['cli-server', 'fpm-fcgi', 'cgi-fcgi', 'apache2handler', 'litespeed'];

    private static string $root;
    /** @var array<int, string> The random id of this process, by its pid, which a fork changes. */
    private static array $ids = [];

    public static function start(): void
    {
        // A web server starts PHP in the public folder, which is not the project's.
        $folder = (string) getcwd();
        self::$root = self::servesOneRequest() ? preg_replace('~[/\\\\](public|web)$~', '', $folder) : $folder;
        self::guard(static fn () => Variables::restore());
        stream_wrapper_register(Source::SCHEME, Source::class);
        Autoloader::goFirst();
        if (self::servesOneRequest()) {
            Unit::beginWebRequest();
        }
        // The second registration puts this after the app's own shutdown functions.
        register_shutdown_function('register_shutdown_function', [Unit::class, 'endAll']);
    }

    public static function servesOneRequest(): bool
    {
        return in_array(PHP_SAPI, self::WEB_SERVERS, true);
    }

    /** @return array{version: int, runtime: string, process: string, root: string} */
    public static function hello(): array
    {
        $process = self::$ids[getmypid()] ??= bin2hex(random_bytes(8));
        return ['version' => 2, 'runtime' => 'php', 'process' => $process, 'root' => self::$root];
    }

    /** Runs the hook's own work, so that the app sees none of its warnings or exceptions. Gives null after a fault. */
    public static function guard(\Closure $work): mixed
    {
        set_error_handler(static fn (): bool => true);
        try {
            return $work();
        } catch (\Throwable $fault) {
            $place = basename($fault->getFile()) . ':' . $fault->getLine();
            self::note('stepped-aside', 'a fault in the hook (' . $fault::class . " at $place)");
            return null;
        } finally {
            restore_error_handler();
        }
    }

    /** @param array<string, string> $more */
    public static function note(string $kind, string $detail, array $more = []): void
    {
        $file = getenv('PGSLEUTH_HOOK_NOTES');
        $line = self::line(['runtime' => 'php', 'kind' => $kind, 'detail' => $detail] + $more);
        if ($file && !str_contains((string) file_get_contents($file), $line)) {
            file_put_contents($file, $line, FILE_APPEND);
        }
    }

    /** @param array<string, mixed> $message Its null values are left out. */
    public static function line(array $message): string
    {
        return json_encode(self::withoutNulls($message), JSON_UNESCAPED_SLASHES | JSON_INVALID_UTF8_SUBSTITUTE) . "\n";
    }

    public static function withoutNulls(array $fields): array
    {
        return array_filter($fields, static fn (mixed $value): bool => $value !== null);
    }

    /** @return resource|false */
    public static function dial(string $address, int $seconds): mixed
    {
        $context = stream_context_create(['socket' => ['tcp_nodelay' => true]]);
        $socket = stream_socket_client($address, timeout: $seconds, context: $context);
        return $socket && stream_set_timeout($socket, $seconds) ? $socket : false;
    }

    /** Reads a property that a library keeps to itself. */
    public static function peek(object $object, string $property): mixed
    {
        return (fn (): mixed => $this->$property ?? null)->call($object);
    }
}
