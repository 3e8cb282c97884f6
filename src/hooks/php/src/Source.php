<?php

namespace Pgsleuth;

/**
 * Rewrites a file in memory, so that it connects by way of the hook and has the files that it includes rewritten too.
 * Lines stay where they are. The text is served under a scheme of its own: PHP's file:// wrapper is left to the app, and
 * OPcache neither stores the text nor answers in its place.
 */
final class Source
{
    public const SCHEME = 'pgsleuth';
    private const MAX_BYTES = 1 << 20;
    private const SUBCLASSES = ['pdo' => Pdo::class, 'pdo\pgsql' => Pgsql::class, 'pdostatement' => Statement::class];
    /** Quick searches of a file's text, which spare most files from being parsed. */
    private const MAY_CONNECT = '~(new|extends)\s+[\w\\\\]*(PDO|PDOStatement|Pgsql)\s*[({i]|(PDO|Pgsql)(::connect| as)'
        . '|pg_p?connect\s*\(~i';
    private const MAY_INCLUDE = '~\b(include|require)(_once)?\s*[^\sa-z]|\b(include|require)(_once)? \w+\s*[(:]~';

    public static ?string $script = null;
    private static bool $hasLookedForScript = false;
    /** @var array<string, string|false> The new text of each file, or false if it needs none. */
    private static array $texts = [];

    /** @var resource|null PHP sets this. */
    public mixed $context;
    private string $unread = '';

    /** Sets `$script` to the URL of the script that PHP is about to run, if that needs rewriting. */
    public static function findScript(): bool
    {
        $file = Hook::servesOneRequest() ? $_SERVER['SCRIPT_FILENAME'] ?? '' : get_included_files()[0];
        // From 8.4 on, `php -S` also comes here before a router script, which nothing names.
        $mayBeRouter = PHP_SAPI === 'cli-server' && PHP_VERSION_ID >= 80400 && !self::$hasLookedForScript
            && Hook::guard(static fn (): bool => Children::mayHaveRouter()) !== false;
        self::$hasLookedForScript = true;
        $url = $mayBeRouter ? $file : self::path($file, '.');
        // A script that looks at its callers may be asking whether it is the main one.
        $isPlain = $url !== $file && !str_contains(self::$texts[self::fileOf($url)], 'debug_backtrace');
        self::$script = $isPlain ? $url : null;
        return $isPlain;
    }

    /** Gives what an `include` in `$folder` is to load in place of `$given`. */
    public static function path(mixed $given, string $folder): mixed
    {
        return Hook::guard(static function () use ($given, $folder): ?string {
            $file = is_string($given) && !str_contains($given, '://') ? self::resolve($given, $folder) : null;
            return $file && Files::packageOf($file) === null ? self::url($file, followsIncludes: true) : null;
        }) ?? $given;
    }

    /** The URL of a file's new text, if it needs one. `$change` makes further changes. */
    public static function url(string $file, bool $followsIncludes, ?\Closure $change = null): ?string
    {
        if (!isset(self::$texts[$file])) {
            $text = $old = filesize($file) > self::MAX_BYTES ? '' : (string) file_get_contents($file);
            $mayChange = preg_match(self::MAY_CONNECT, $old) || ($followsIncludes && preg_match(self::MAY_INCLUDE, $old));
            // The data after __halt_compiler is read from the disk, by its offset.
            if ($mayChange && stripos($old, '__halt_compiler') === false) {
                $text = self::rewrite($old, $followsIncludes);
            }
            $text = $change ? $change($text) : $text;
            self::$texts[$file] = $text === $old ? false : $text;
        }
        return self::$texts[$file] === false ? null : self::SCHEME . "://$file";
    }

    private static function fileOf(string $url): string
    {
        return substr($url, strlen(self::SCHEME . '://'));
    }

    private static function resolve(string $given, string $folder): ?string
    {
        $isSearched = !preg_match('~^(\.{0,2}|\w:)[/\\\\]~', $given);
        foreach ($isSearched ? [...explode(PATH_SEPARATOR, get_include_path()), $folder] : [null] as $place) {
            if (is_file($path = $place === null ? $given : "$place/$given")) {
                return realpath($path) ?: null;
            }
        }
        return null;
    }

    private static function rewrite(string $text, bool $followsIncludes): string
    {
        $tokens = new Tokens($text);
        $code = $tokens->code;
        [$namespace, $imports] = ['', []];
        foreach ($code as $at => $token) {
            if ($token->id === T_NAMESPACE) {
                [$namespace, $imports] = [$code[$at + 1]->id === Tokens::BRACE ? '' : $code[$at + 1]->text, []];
            } elseif ($token->id === T_USE && $code[$at + 1]->text !== '(') {
                $name = ltrim($code[$at + 1]->text, '\\');
                $alias = $code[$at + 2]->id === T_AS ? $code[$at + 3]->text : basename(strtr($name, '\\', '/'));
                $imports[strtolower($alias)] ??= $name;
            } elseif ($followsIncludes && $token->is([T_INCLUDE, T_INCLUDE_ONCE, T_REQUIRE, T_REQUIRE_ONCE])) {
                $code[$tokens->endFrom($at + 1, Tokens::EXPRESSION_ENDS) - 1]->text .= ', __DIR__)';
                $token->text .= ' \\' . self::class . '::path(';
            } elseif ($token->is([T_NEW, T_EXTENDS])) {
                $subclass = self::subclassFor($code[$at + 1]->text, $namespace, $imports);
                $code[$at + 1]->text = $subclass ? "\\$subclass" : $code[$at + 1]->text;
            } elseif (self::callsNativeConnect($code, $at)) {
                $code[$tokens->endFrom($at + 2, [Tokens::COMMA]) - 1]->text .= ')';
                $code[$at + 1]->text .= '\\' . Server::class . '::leadNative(';
            } elseif ($token->text === 'connect' && $code[$at - 1]->id === T_DOUBLE_COLON && class_exists(Pgsql::class)) {
                if (self::subclassFor($code[$at - 2]->text, $namespace, $imports)) {
                    [$code[$at - 2]->text, $token->text] = ['\\' . Pgsql::class, 'connectToAny'];
                }
            }
        }
        return $tokens->text();
    }

    /** @param list<\PhpToken> $code */
    private static function callsNativeConnect(array $code, int $at): bool
    {
        $members = [T_FUNCTION, T_OBJECT_OPERATOR, T_NULLSAFE_OBJECT_OPERATOR, T_DOUBLE_COLON, T_NEW];
        // Its first argument must be a plain one: not missing, spread or named.
        return preg_match('~^\\\\?pg_p?connect$~i', $code[$at]->text) && $code[$at + 1]->text === '('
            && !($code[$at - 1] ?? null)?->is($members) && !$code[$at + 2]->is([')', '...']) && $code[$at + 3]->text !== ':';
    }

    /** @param array<string, string> $imports */
    private static function subclassFor(string $name, string $namespace, array $imports): ?string
    {
        $parts = explode('\\', $name);
        $parts[0] = $parts[0] === '' ? '' : $imports[strtolower($parts[0])] ?? "$namespace\\$parts[0]";
        $subclass = self::SUBCLASSES[strtolower(ltrim(implode('\\', $parts), '\\'))] ?? null;
        return $subclass && class_exists($subclass, false) ? $subclass : null;
    }

    // phpcs:disable PSR1.Methods.CamelCapsMethodName -- PHP names the methods of a stream wrapper.

    /** `$opened` becomes the file's `__FILE__`, and is what `include_once` remembers. */
    public function stream_open(string $url, string $mode, int $options, ?string &$opened): bool
    {
        $opened = self::fileOf($url);
        $this->unread = (string) (self::$texts[$opened] ?? '');
        return $this->unread !== '';
    }

    public function stream_read(int $count): string
    {
        [$read, $this->unread] = [substr($this->unread, 0, $count), substr($this->unread, $count)];
        return $read;
    }

    public function stream_eof(): bool
    {
        return $this->unread === '';
    }

    public function stream_stat(): array
    {
        return [];
    }

    public function stream_set_option(): bool
    {
        return false;
    }
}
