<?php

foreach (['Symfony/Bundle/FrameworkBundle', 'Symfony/Component/Console', 'Symfony/Component/Messenger', 'Doctrine/ORM', 'Twig'] as $package) {
    require_once "$package/autoload.php";
}
// Symfony 6 asks Composer which packages are installed.
if (!class_exists(Composer\InstalledVersions::class)) {
    class_alias(get_class(new class {
        public static function isInstalled(): bool
        {
            return false;
        }
    }), Composer\InstalledVersions::class);
}
require_once __DIR__ . '/src/entities.php';
require_once __DIR__ . '/src/Kernel.php';

return new App\Kernel('dev', false);
