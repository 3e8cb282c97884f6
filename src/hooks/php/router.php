<?php

// Before PHP 8.4, `php -S` runs no auto_prepend_file for a router script. So this file takes the router's place.

$_SERVER['SCRIPT_FILENAME'] = str_replace(__FILE__, getenv('PGSLEUTH_PHP_ROUTER'), $_SERVER['SCRIPT_FILENAME']);

require_once __DIR__ . '/start.php';

return require class_exists('Pgsleuth\Source', false)
    ? Pgsleuth\Source::path(getenv('PGSLEUTH_PHP_ROUTER'), '.')
    : getenv('PGSLEUTH_PHP_ROUTER');
