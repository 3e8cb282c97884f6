<?php

namespace Pgsleuth;

/** Keeps the hook in the programs that Symfony's Process starts, as `artisan serve` does with most variables dropped. */
final class Children
{
    /**
     * @param string|list<string> $command
     * @param list<string> $pairs The child's variables, each as NAME=VALUE.
     * @return array{string|list<string>, list<string>} The command and the variables to use.
     */
    public static function prepare(string|array $command, array $pairs): array
    {
        $variables = [];
        foreach ($pairs as $pair) {
            [$name, $value] = explode('=', $pair, 2);
            $variables[$name] = $value;
        }
        $variables = Variables::forChild($variables);
        // Process gives a list of words, or a shell line in which each word is quoted.
        $ours = dirname(__DIR__) . '/router.php';
        $line = is_array($command) ? "'" . implode("' '", $command) . "'" : $command;
        if (preg_match("~^(exec )?'[^']*php[\\d.]*' (.* )?'-S' .* '([^']+\\.php)'$~", $line, $found)) {
            $variables['PGSLEUTH_PHP_ROUTER'] = $found[3];
            $command = is_array($command)
                ? [...array_slice($command, 0, -1), $ours]
                : substr($line, 0, -strlen("'$found[3]'")) . escapeshellarg($ours);
        }
        return [$command, array_map(static fn ($name, $value) => "$name=$value", array_keys($variables), $variables)];
    }

    /** Whether this `php -S` may have been given a router script. */
    public static function mayHaveRouter(): bool
    {
        $words = is_readable('/proc/self/cmdline') ? (string) file_get_contents('/proc/self/cmdline') : '';
        return !preg_match('~^[^\0]+\0(-[Stdc]\0[^\0]+\0|-[^\0]+\0)+$~', $words);
    }
}
