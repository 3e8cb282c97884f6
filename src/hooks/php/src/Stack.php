<?php

namespace Pgsleuth;

/** One call path that sends statements. It is read once, and then known by its number. */
final class Stack
{
    private const MAX_NUMBERED = 10_000;
    private const MAX_FRAMES = 32;
    private const MAX_OF_A_PACKAGE = 4;
    private const ITERATORS = '~^(array_(map|filter|walk|reduce)|u[ak]?sort|iterator_apply)$|(Collection|Values|Arr)::~';
    /** These methods of a collection call back once, or for a page of rows. */
    private const NOT_ITERATORS = '~::(tap|pipe|when\w*|unless\w*|__call)$~';
    /** A script that only hands over to one of these, such as index.php or artisan, is to blame for nothing. */
    private const KERNELS = '~^(Illuminate|Symfony)\b.*(Kernel|Application)::(handle\w*|terminate|run)$~';
    private const MIGRATORS = '~^(Illuminate.Database.Migrations|Doctrine.(Migrations|ORM.Tools.SchemaTool)|Phinx)\b~m';
    private const FIXTURES = '~^(Illuminate.Database.(Eloquent.Factories|Seeder)|Doctrine.Common.DataFixtures'
        . '|Zenstruck.Foundry)\b~m';

    /** @var array<string, Stack> */
    private static array $numbered = [];

    /** @var list<list<int|string>> */
    public array $frames = [];
    public string $library = 'sql';
    public ?string $phase = null;
    /** Where in the trace the object is that knows the ORM's models. */
    private ?int $ormAt = null;

    /** @param list<array> $trace An entry's `file` and `line` are the caller's, and the rest is the called function's. */
    private function __construct(public ?int $number, array $trace)
    {
        $count = count($trace) - ((Unit::$current ?? Unit::$test)?->depth ?? 0);
        $this->readFrames($trace, $count);
        $calls = implode("\n", array_map([self::class, 'nameOf'], array_slice($trace, 0, $count)));
        // Whatever PHPUnit runs outside a test's own method is a fixture, a tear-down or a data provider.
        $isFixture = !Unit::$current && (Unit::$test || str_contains($calls, "\nPHPUnit\\"))
            && !str_contains($calls, 'PHPUnit\Framework\TestCase::runTest');
        if (preg_match(self::MIGRATORS, $calls)) {
            $this->phase = 'migration';
        } elseif ($isFixture || preg_match(self::FIXTURES, $calls)) {
            $this->phase = 'setup';
        }
    }

    /** Also learns the models of the statement that is being sent. */
    public static function current(): self
    {
        $trace = debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS | DEBUG_BACKTRACE_PROVIDE_OBJECT);
        $key = crc32(implode(array_column($trace, 'file')) . implode(array_column($trace, 'class')))
            . ' ' . implode(' ', array_column($trace, 'line'));
        $count = count(self::$numbered);
        $stack = $count < self::MAX_NUMBERED
            ? self::$numbered[$key] ??= new self($count, $trace)
            : self::$numbered[$key] ?? new self(null, $trace);
        if ($stack->ormAt !== null) {
            $object = $trace[$stack->ormAt]['object'];
            $stack->library === 'eloquent' ? Eloquent::learnModel($object->getModel()) : Doctrine::learn($object);
        }
        return $stack;
    }

    private function readFrames(array $trace, int $count): void
    {
        [$ofApp, $ofPackages] = [0, []];
        for ($at = 0; $at < $count && $ofApp < self::MAX_FRAMES; $at++) {
            if ($ofApp === 0 && $this->ormAt === null) {
                $this->readLibrary($trace[$at], $at);
            }
            $isFrontController = preg_match(self::KERNELS, self::nameOf($trace[$at]))
                && self::nameOf($trace[$at + 1] ?? []) === '{main}';
            $file = $isFrontController ? null : $trace[$at]['file'] ?? null;
            $template = $file === null ? null : Templates::frameOf($trace[$at], $trace[$at + 1]['object'] ?? null);
            $package = $file === null ? Files::NOT_SHOWN : Files::packageOf($template[0] ?? $file);
            if ($package === null) {
                $this->frames[] = $template ?? self::frameOfApp($trace, $at);
                $ofApp++;
            } elseif ($package !== Files::NOT_SHOWN && array_sum($ofPackages) < self::MAX_FRAMES) {
                if (($ofPackages[$package] ??= 0) < self::MAX_OF_A_PACKAGE) {
                    $frame = $template ?? [$file, $trace[$at]['line'], self::nameOf($trace[$at + 1] ?? [])];
                    $this->frames[] = [...$frame, 'package'];
                    $ofPackages[$package]++;
                }
            }
        }
    }

    private function readLibrary(array $call, int $at): void
    {
        [$class, $object] = [$call['class'] ?? '', $call['object'] ?? null];
        if (str_starts_with($class, 'Illuminate\Database\Eloquent\\')) {
            $this->library = 'eloquent';
            $this->ormAt = $object instanceof \Illuminate\Database\Eloquent\Builder ? $at : null;
        } elseif (str_starts_with($class, 'Doctrine\ORM\\')) {
            $this->library = 'doctrine';
            $this->ormAt = $object && Doctrine::managerOf($object) ? $at : null;
        }
    }

    /** @return list<int|string> */
    private static function frameOfApp(array $trace, int $at): array
    {
        ['file' => $file, 'line' => $line] = $trace[$at];
        $function = self::nameOf($trace[$at + 1] ?? []);
        // A function that PHP's own function has called has no calling file.
        $callingFile = $function === '{main}' ? $file : $trace[$at + 1]['file'] ?? $trace[$at + 2]['file'] ?? null;
        $caller = $function === '{main}' ? '' : self::nameOf($trace[$at + 2] ?? []);
        $isByPackage = $callingFile === null || Files::packageOf($callingFile) !== null;
        $isIterated = ($isByPackage || !isset($trace[$at + 1]['file']))
            && preg_match(self::ITERATORS, $caller) && !preg_match(self::NOT_ITERATORS, $caller);
        $flags = ['loop' => $isIterated || Loops::has($file, $line), 'callback' => $isByPackage && !$isIterated];
        return [$file, $line, $function, ...array_keys(array_filter($flags))];
    }

    /** The names of closures and anonymous classes lose their line numbers, which would change with each edit. */
    private static function nameOf(array $call): string
    {
        $function = $call['function'] ?? 'require';
        if (!isset($call['class']) && preg_match('~^(require|include)(_once)?$~', $function)) {
            return '{main}';
        }
        $class = isset($call['class']) ? explode("\0", $call['class'])[0] . '::' : '';
        return $class . (str_contains($function, '{closure') ? '{closure}' : $function);
    }
}
