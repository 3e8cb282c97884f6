<?php

use Illuminate\Contracts;
use Illuminate\Foundation;

// Composer loads the app and a copy of the framework. The system's packages give what the framework needs.
require_once __DIR__ . '/../vendor/autoload.php';
require_once 'Illuminate/autoload.php';

$app = new Foundation\Application(dirname(__DIR__));
$app->singleton(Contracts\Http\Kernel::class, Foundation\Http\Kernel::class);
$app->singleton(Contracts\Console\Kernel::class, Foundation\Console\Kernel::class);
$app->singleton(Contracts\Debug\ExceptionHandler::class, Foundation\Exceptions\Handler::class);
$app->booted(fn () => require __DIR__ . '/../routes/web.php');
return $app;
