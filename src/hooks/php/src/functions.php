<?php

// PHP looks for a function in the caller's namespace first, so these stand in for PHP's own within two libraries.

namespace Composer\Autoload {
    /** Composer puts its autoloader before all others. */
    function spl_autoload_register(callable $autoloader, bool $throw = true, bool $prepend = false): bool
    {
        $registered = \spl_autoload_register($autoloader, $throw, $prepend);
        \Pgsleuth\Autoloader::goFirst();
        return $registered;
    }
}

namespace Symfony\Component\Process {
    use Pgsleuth\Children;
    use Pgsleuth\Hook;

    /** @return resource|false */
    function proc_open(string|array $command, array $files, mixed &$pipes, ?string $cwd, ?array $env, ?array $options)
    {
        [$command, $env] = Hook::guard(static fn (): array => Children::prepare($command, $env)) ?? [$command, $env];
        return \proc_open($command, $files, $pipes, $cwd, $env, $options);
    }
}
