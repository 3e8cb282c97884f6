#!/usr/bin/env php
<?php

// Prints what an app can see of how its files are loaded, which must be the same with the hook and without.

declare(strict_types=1);

namespace Own {
    class PDO
    {
        public const REQUIRE = 'constant';

        public static function include(string $require): string
        {
            return $require;
        }
    }

    echo get_class(new PDO()), PDO::include(require: PDO::REQUIRE), "\n";
}

namespace {
    $name = 'included.php';
    echo json_encode([
        require $name,
        (include_once __DIR__ . "/{$name}") === true,
        false ? require 'missing.php' : include true ? "./$name" : 'missing.php',
        match (true) {
            default => require($undefined ?? $name) // a comment
        },
        @include 'Source.php',
        error_get_last()['message'],
        (function () use ($name) {
            $local = 'seen';
            return require $name;
        })(),
        __FILE__,
        __LINE__,
        $argv,
        array_values(preg_grep('~^[a-z]~', array_keys($GLOBALS))),
        ($file = fopen(__FILE__, 'r')) ? stream_get_meta_data($file)['wrapper_type'] : null,
    ]), "\n";
    register_shutdown_function(fn () => print("shut down\n"));
}
