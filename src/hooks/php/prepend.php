<?php

// PHP runs this file before each script, as its auto_prepend_file. Any version of PHP must be able to parse it.
// It has no variables, since they would be the app's globals.

require_once __DIR__ . '/start.php';

// The hook's ini file has recorded the auto_prepend_file that it replaced.
if (current((array) get_cfg_var('pgsleuth.replaced'))) {
    require_once current(get_cfg_var('pgsleuth.replaced'));
}

// PHP would run the script as it is on the disk, so one that needs rewriting is run from here.
if (class_exists('Pgsleuth\Source', false) && Pgsleuth\Source::findScript()) {
    require Pgsleuth\Source::$script;
    if (ini_get('auto_append_file')) {
        require ini_get('auto_append_file');
    }
    exit;
}
