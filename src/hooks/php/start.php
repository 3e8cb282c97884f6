<?php

// Loads the hook, or says why it cannot. Any version of PHP must be able to parse this file.

call_user_func(function () {
    if (!extension_loaded('pdo') || class_exists('Pgsleuth\Hook', false)) {
        return;
    }
    if (PHP_MAJOR_VERSION === 8 && extension_loaded('tokenizer')) {
        $names = 'Hook Tokens Source Autoloader Frameworks Unit Variables Children Server Channel Stack Files Loops '
            . 'Templates Models Eloquent Doctrine Driver Announcing Pdo Statement functions'
            . (class_exists('Pdo\Pgsql', false) ? ' Pgsql' : '');
        foreach (explode(' ', $names) as $name) {
            require_once __DIR__ . "/src/$name.php";
        }
        Pgsleuth\Hook::start();
    } elseif (getenv('PGSLEUTH_HOOK_NOTES')) {
        $detail = PHP_MAJOR_VERSION === 8 ? 'PHP has no tokenizer extension' : 'PHP ' . PHP_VERSION . ' is not known';
        $note = '{"runtime":"php","kind":"stepped-aside","detail":"' . $detail . "\"}\n";
        @file_put_contents(getenv('PGSLEUTH_HOOK_NOTES'), $note, FILE_APPEND);
    }
});
