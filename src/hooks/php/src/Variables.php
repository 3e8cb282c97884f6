<?php

namespace Pgsleuth;

/** pgsleuth points variables such as DATABASE_URL at the proxy for programs with no hook. The app must not see that. */
final class Variables
{
    /** Puts back each variable that nobody else has changed, in all three places where PHP keeps them. */
    public static function restore(): void
    {
        foreach (array_reverse(self::run()['redirects']) as $group) {
            foreach ($group as $name => ['original' => $original, 'redirected' => $redirected]) {
                if (getenv($name, true) === ($redirected ?? false)) {
                    putenv($original === null ? $name : "$name=$original");
                    $_ENV = $_ENV ? self::with($_ENV, $name, $original) : [];
                    // `php -S` does not copy variables to $_SERVER.
                    $_SERVER = PHP_SAPI === 'cli-server' ? $_SERVER : self::with($_SERVER, $name, $original);
                }
            }
        }
    }

    /**
     * Gives a child what it lacks of the hooks, and points it at the proxy in case it has none.
     *
     * @param array<string, string> $variables
     * @return array<string, string>
     */
    public static function forChild(array $variables): array
    {
        $run = self::run();
        $variables += $run['variables'];
        foreach ($run['loaders'] as ['name' => $name, 'part' => $part, 'separator' => $between, 'first' => $first]) {
            $value = $variables[$name] ?? '';
            if (!str_contains($between . $value . $between, $between . $part . $between)) {
                $variables[$name] = $value === '' ? $part : implode($between, $first ? [$part, $value] : [$value, $part]);
            }
        }
        foreach ($run['redirects'] as $group) {
            $differs = static fn (array $change, string $name): bool => ($variables[$name] ?? null) !== $change['original'];
            foreach (array_filter($group, $differs, ARRAY_FILTER_USE_BOTH) ? [] : $group as $name => $change) {
                $variables = self::with($variables, $name, $change['redirected']);
            }
        }
        return $variables;
    }

    /** A value of null removes the variable. */
    private static function with(array $variables, string $name, ?string $value): array
    {
        return Hook::withoutNulls([$name => $value]) + array_diff_key($variables, [$name => true]);
    }

    /** @return array{variables: array<string, string>, loaders: list<array>, redirects: list<array>} */
    private static function run(): array
    {
        $file = getenv('PGSLEUTH_HOOK_RUN');
        $own = array_filter(['PHP_INI_SCAN_DIR' => getenv('PHP_INI_SCAN_DIR')]);
        $run = $file ? json_decode((string) file_get_contents($file), true) : null;
        return $run ?? ['variables' => $own, 'loaders' => [], 'redirects' => []];
    }
}
