<?php

use Illuminate\Contracts;
use Illuminate\Foundation;
use Illuminate\Http\Request;
use Illuminate\Support\Facades\{Artisan, Facade, Queue, Route};

require 'Illuminate/autoload.php';
require __DIR__ . '/database.php';

class DigestJob
{
    public function fire(): void
    {
        send('in_job');
    }
}

class BrokenJob
{
    public function fire(): void
    {
        send('in_broken_job');
        throw new DomainException();
    }
}

class Handler extends Foundation\Exceptions\Handler
{
    public function report(Throwable $exception): void
    {
    }

    public function render($request, Throwable $exception)
    {
        return new Illuminate\Http\Response('', 500);
    }
}

$app = new Foundation\Application(__DIR__);
$app->instance('config', new Illuminate\Config\Repository([
    'queue' => ['default' => 'sync', 'connections' => ['sync' => ['driver' => 'sync']]],
]));
$app->singleton(Contracts\Console\Kernel::class, Foundation\Console\Kernel::class);
$app->singleton(Contracts\Debug\ExceptionHandler::class, Handler::class);
$app->register(Illuminate\Queue\QueueServiceProvider::class);
$app->bootstrapWith([]);
$app->boot();
Facade::setFacadeApplication($app);

Route::get('/books/{id}', fn () => send('in_request'));
Route::get('/missing', fn () => send('in_missing') ?? new Illuminate\Http\Response('', 404));
Route::get('/broken', fn () => send('in_broken') ?? throw new DomainException());
Route::get('/idle', fn () => 'idle');
Route::get('/moved', fn () => new Illuminate\Http\Response('', 302));
Artisan::command('export', function () {
    send('in_command');
    Queue::push(DigestJob::class, 'hush'); // starts
    send('after_job');
});

$kernel = $app->make(Foundation\Http\Kernel::class);
foreach (['/books/hush?token=hush', '/books/hush?token=hush', '/missing', '/broken', '/idle', '/moved'] as $path) {
    $kernel->handle(Request::create($path, server: ['HTTP_X_TOKEN' => 'hush'])); // starts
}
Queue::push(DigestJob::class, 'hush'); // starts
Queue::push(DigestJob::class, 'hush'); // starts
try {
    Queue::push(BrokenJob::class); // starts
} catch (DomainException) {
}
Artisan::call('export'); // starts
send('afterwards');
