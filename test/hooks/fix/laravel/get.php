<?php

// Prints the answer of each of BandController's actions, as one Laravel app serves them.

use Illuminate\Contracts;
use Illuminate\Foundation;
use Illuminate\Http\Request;

require 'Illuminate/autoload.php';
spl_autoload_register(function (string $class): void {
    $file = __DIR__ . '/app/' . substr($class, strlen('App\\')) . '.php';
    if (str_starts_with($class, 'App\\') && is_file($file)) {
        require $file;
    }
});
is_dir('storage/views') || mkdir('storage/views', recursive: true);
is_dir('bootstrap/cache') || mkdir('bootstrap/cache', recursive: true);

$app = new Foundation\Application(__DIR__);
$app->singleton(Contracts\Debug\ExceptionHandler::class, Foundation\Exceptions\Handler::class);
$actions = get_class_methods(App\BandController::class);
$app->booted(function () use ($app, $actions): void {
    foreach ($actions as $action) {
        $app['router']->get("/$action/{band}", [App\BandController::class, $action])
            ->middleware(Illuminate\Routing\Middleware\SubstituteBindings::class);
    }
});
$kernel = $app->make(Foundation\Http\Kernel::class);
foreach ($actions as $action) {
    $response = $kernel->handle($request = Request::create("/$action/4"));
    echo $response->getContent(), "\n";
    $kernel->terminate($request, $response);
}
