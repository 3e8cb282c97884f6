<?php

// Before PHP 8.4, `php -S` runs no auto_prepend_file for a router script. So this file takes the router's place.

require_once __DIR__ . '/start.php';

return require class_exists('Pgsleuth\Source', false)
    ? Pgsleuth\Source::path(getenv('PGSLEUTH_PHP_ROUTER'), '.')
    : getenv('PGSLEUTH_PHP_ROUTER');
