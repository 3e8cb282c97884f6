<?php

namespace Pgsleuth;

use Composer\Autoload\ClassLoader;

/** Stands before the app's autoloaders, and loads the few classes that need rewriting. It leaves the others to them. */
final class Autoloader
{
    /** Of a package's classes, only those with such a name are searched for `new PDO`. */
    private const MAY_CONNECT = '~(Pdo\w*|Connector|Connection|Driver|Adapter|Database|\\\\Db|Statement)$~i';
    private const LARGE_PACKAGES = '~^(Illuminate|Symfony|Doctrine|PHPUnit|Twig|Psr|Carbon|Monolog)\\\\~';
    /** These include a project's tests and their bootstrap file. */
    private const INCLUDERS = '~^PHPUnit\\\\.*\\\\((File|TestSuite|Bootstrap)Loader|Application)$~';

    public static function goFirst(): void
    {
        spl_autoload_unregister([self::class, 'load']);
        spl_autoload_register([self::class, 'load'], true, true);
    }

    public static function load(string $class): void
    {
        $isWanted = Frameworks::wraps($class) || preg_match(self::MAY_CONNECT, $class);
        $includes = (bool) preg_match(self::INCLUDERS, $class);
        if ($isWanted || $includes || (!preg_match(self::LARGE_PACKAGES, $class) && self::composers())) {
            $url = Hook::guard(static fn (): ?string => self::urlOf($class, $isWanted, $includes));
            if ($url) {
                require_once $url;
                Frameworks::loaded($class);
            }
        }
    }

    /** @return array<string, ClassLoader> Composer's autoloaders, by their vendor folders. */
    public static function composers(): array
    {
        $isThere = class_exists(ClassLoader::class, false) && method_exists(ClassLoader::class, 'getRegisteredLoaders');
        return $isThere ? ClassLoader::getRegisteredLoaders() : [];
    }

    private static function urlOf(string $class, bool $isWanted, bool $includes): ?string
    {
        $file = self::fileOf($class);
        $includes = $includes || ($file && Files::packageOf($file) === null);
        $wrap = Frameworks::wraps($class) ? static fn (string $text): string => Frameworks::wrap($class, $text) : null;
        $url = $file && ($isWanted || $includes) ? Source::url($file, $includes, $wrap) : null;
        // A file that lacks the class would be included once more by the next autoloader.
        $names = explode('\\', $class);
        $declaration = '~\b(class|trait|enum|interface)\s+' . array_pop($names) . '\b~';
        $text = $url ? (string) file_get_contents($url) : '';
        return preg_match($declaration, $text) && str_contains($text, implode('\\', $names)) ? $url : null;
    }

    private static function fileOf(string $class): ?string
    {
        foreach (self::composers() as $composer) {
            if ($file = $composer->findFile($class)) {
                return realpath($file) ?: null;
            }
        }
        // A system's package lies on the include path, and is in use if its autoloader has been included.
        $file = stream_resolve_include_path(strtr($class, '\\', '/') . '.php');
        foreach ($file ? preg_grep('~[/\\\\]autoload\.php$~i', get_included_files()) : [] as $autoloader) {
            if (Files::packageOf($file) !== null && str_starts_with($file, dirname($autoloader) . DIRECTORY_SEPARATOR)) {
                return $file;
            }
        }
        return null;
    }
}
