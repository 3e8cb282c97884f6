<?php

namespace Pgsleuth;

/** Learns of units of work, routes and relations from the frameworks' methods, which it wraps as their classes load. */
final class Frameworks
{
    private const SYMFONY_KERNEL = 'Symfony\Component\HttpKernel\Kernel';
    /** For each class, its methods and the observers below that they call. */
    private const WRAPPED = [
        'Illuminate\Database\Eloquent\Relations\Relation' => ['__construct' => 'relation'],
        'Illuminate\Foundation\Http\Kernel' => ['handle' => 'request'],
        'Illuminate\Queue\Jobs\Job' => ['fire' => 'job'],
        'Illuminate\Routing\Events\RouteMatched' => ['__construct' => 'laravelRoute'],
        'PHPUnit\Framework\TestCase' => ['runBare' => 'test'],
        self::SYMFONY_KERNEL => ['handle' => 'request'],
        'Symfony\Component\Console\Command\Command' => ['run' => 'command'],
        'Symfony\Component\HttpKernel\HttpKernel' => ['handle' => 'request'],
        'Symfony\Component\Messenger\Middleware\HandleMessageMiddleware' => ['handle' => 'message'],
        'Symfony\Component\Routing\Matcher\UrlMatcher' => ['getAttributes' => 'symfonyRoute'],
        'Symfony\Component\Routing\Router' => ['match' => 'compiledRoute', 'matchRequest' => 'compiledRoute'],
    ];
    /** Commands that only host other units. */
    private const HOSTS = '~^(serve|test|tinker|horizon(:work|:supervisor)?|(queue|schedule):(work|listen)|schedule:run'
        . '|(octane|reverb|server):(start|run)|messenger:consume)$~';

    public static function wraps(string $class): bool
    {
        return isset(self::WRAPPED[$class]);
    }

    /** Each method then calls its observer first, and last calls what that gave with its result or exception. */
    public static function wrap(string $class, string $text): string
    {
        foreach (self::isKnown($class) ? self::WRAPPED[$class] : [] as $method => $observer) {
            $wrap = static fn (array $found): string => $found[1]
                . ' $pgsleuthEnd = \\' . self::class . "::enter('$observer', \$this, \\func_get_args()); try {"
                . preg_replace('~^\s*return \K~m', '$pgsleuthOutcome = ', $found[2])
                . "$found[3] catch (\\Throwable \$pgsleuthOutcome) { throw \$pgsleuthOutcome; }"
                . ' finally { $pgsleuthEnd($pgsleuthOutcome ?? null); } }';
            // A web server's request is a unit already, and the class can stay in OPcache.
            if ($observer !== 'request' || !Hook::servesOneRequest()) {
                $pattern = "~(^    [\\w ]*function $method\\([^{;]*\\{)(.*?)(\\n    \\})~ms";
                $text = preg_replace_callback($pattern, $wrap, $text, 1, $count) ?? $text;
                if (!$count) {
                    Hook::note('stepped-aside', "this version of $class is not known");
                }
            }
        }
        // A text that differs is loaded by the hook, which then knows when that has happened.
        return $class === self::SYMFONY_KERNEL ? "$text\n" : $text;
    }

    /** Symfony's container includes its services' files with no autoloader, so they are loaded before it can. */
    public static function loaded(string $class): void
    {
        $needed = Hook::servesOneRequest() ? '~^Symfony.*Router$~' : '~^Symfony~';
        if ($class === self::SYMFONY_KERNEL) {
            array_map('class_exists', preg_grep($needed, array_keys(self::WRAPPED)));
        }
    }

    /** @param list<mixed> $arguments */
    public static function enter(string $observer, object $object, array $arguments): \Closure
    {
        $end = Hook::guard(static fn (): ?\Closure => self::$observer($object, ...$arguments));
        return static fn (mixed $outcome): mixed => $end ? Hook::guard(static fn (): mixed => $end($outcome)) : null;
    }

    private static function isKnown(string $class): bool
    {
        [$name, $owner, $oldest, $newest] = match (strstr($class, '\\', true)) {
            'Illuminate' => ['Laravel', 'Illuminate\Foundation\Application', 8, 13],
            'Symfony' => ['Symfony', self::SYMFONY_KERNEL, 5, 8],
            'PHPUnit' => ['PHPUnit', 'PHPUnit\Runner\Version', 9, 13],
        };
        // A component that is used without its framework has no version to read.
        if (!class_exists($owner, $name === 'PHPUnit')) {
            return true;
        }
        $major = (int) ($name === 'PHPUnit' ? $owner::series() : $owner::VERSION);
        if ($major < $oldest || $major > $newest) {
            Hook::note('stepped-aside', "$name $major is not known");
        }
        return $major >= $oldest && $major <= $newest;
    }

    /** Symfony's sub-request is a part of its main one, and its two kernels handle the same request. */
    private static function request(object $kernel, object $request, int $type = 1): ?\Closure
    {
        if ($type !== 1 || Unit::$current?->request === $request) {
            return null;
        }
        $unit = Unit::begin('request', null, $request);
        return static fn (mixed $response) => $response instanceof \Throwable
            ? $unit->end(true)
            : $unit->end(false, (int) $response?->getStatusCode());
    }

    private static function laravelRoute(object $event, object $route): void
    {
        Unit::$current?->route('/' . ltrim($route->uri(), '/'));
    }

    private static function symfonyRoute(object $matcher, object $route): void
    {
        Unit::$current?->route($route->getPath());
    }

    /** A compiled matcher has forgotten the patterns. The URL generator has them, as tokens from the last to the first. */
    private static function compiledRoute(object $router): \Closure
    {
        return static function (mixed $match) use ($router): void {
            if (is_array($match) && isset($match['_route']) && Unit::$current?->awaitsRoute()) {
                $routes = Hook::peek($router->getGenerator(), 'compiledRoutes');
                $route = $routes[$match['_route'] . '.' . ($match['_locale'] ?? '')] ?? $routes[$match['_route']] ?? null;
                $text = static fn (array $token): string => $token[1] . ($token[0] === 'text' ? '' : '{' . $token[3] . '}');
                Unit::$current->route($route ? implode(array_map($text, array_reverse($route[3]))) : $match['_route']);
            }
        };
    }

    private static function command(object $command): ?\Closure
    {
        $name = $command->getName() ?? $command::class;
        return preg_match(self::HOSTS, $name) ? null : self::ending(Unit::begin('command', $name));
    }

    private static function job(object $job): \Closure
    {
        // The name of a queued closure ends with its file and line.
        return self::ending(Unit::begin('job', preg_replace('~:\d+\)$~', ')', $job->resolveName())));
    }

    /** A message that came by no transport is a plain call. */
    private static function message(object $middleware, object $envelope): ?\Closure
    {
        $isQueued = $envelope->last('Symfony\Component\Messenger\Stamp\ReceivedStamp') !== null;
        return $isQueued ? self::ending(Unit::begin('job', get_debug_type($envelope->getMessage()))) : null;
    }

    private static function test(object $test): \Closure
    {
        $method = (int) \PHPUnit\Runner\Version::series() < 10 ? $test->getName(false) : $test->name();
        $unit = Unit::begin('test', $test::class . "::$method");
        $unit->file = (new \ReflectionClass($test))->getFileName() ?: null;
        return self::ending($unit);
    }

    /** Its keys are set once its constructor has run. */
    private static function relation(object $relation): \Closure
    {
        return static fn () => Eloquent::learnRelation($relation);
    }

    /** A number that is returned is a command's exit code. */
    private static function ending(Unit $unit): \Closure
    {
        return static fn (mixed $outcome) => $unit->end($outcome instanceof \Throwable || (is_int($outcome) && $outcome));
    }
}
