<?php

namespace Pgsleuth;

/** Tells the app's own files from those of packages. */
final class Files
{
    /** The package of the hook's files, of generated code, and of the drivers, ORMs and frameworks that it knows. */
    public const NOT_SHOWN = '';
    /** Finds the name of a package of Composer's, of the system's, or in an archive. Laravel's views/vendor is the app's. */
    private const INSTALLED = '~(?|(?<!/views)/vendor/([^/]+/?[^/]*)|/(?:share|usr/local/lib)/php/([^/]+)'
        . '|^phar://(.*?\.phar))~';
    private const KNOWN = '~^(illuminate|laravel/framework|doctrine|symfony|twig|phpunit|pestphp|composer|bin|autoload)~i';
    private const GENERATED = '~eval\(\)\'d code$|/__CG__|/(var|bootstrap)/cache/|/usr/(local/)?bin/|^Standard input~';

    /** @var array<string, string|false> */
    private static array $packages = [];

    /** Gives null for a file of the app. */
    public static function packageOf(string $file): ?string
    {
        $package = self::$packages[$file] ??= self::find($file) ?? false;
        return $package === false ? null : $package;
    }

    private static function find(string $file): ?string
    {
        // The project may itself lie beneath a folder that is named vendor, and Composer's may have another name.
        $folders = array_map(static fn (): string => '/vendor', Autoloader::composers()) + [Hook::hello()['root'] => ''];
        $path = $file;
        foreach ($folders as $folder => $replacement) {
            if (str_starts_with($file, $folder . DIRECTORY_SEPARATOR)) {
                $path = $replacement . substr($file, strlen($folder));
                break;
            }
        }
        $path = strtr($path, '\\', '/');
        if (str_starts_with($file, dirname(__DIR__) . DIRECTORY_SEPARATOR) || preg_match(self::GENERATED, $path)) {
            return self::NOT_SHOWN;
        }
        if (!preg_match(self::INSTALLED, $path, $found)) {
            return null;
        }
        return preg_match(self::KNOWN, $found[1]) ? self::NOT_SHOWN : $found[1];
    }
}
