<?php

require 'Illuminate/Database/autoload.php';
require __DIR__ . '/database.php';
require __DIR__ . '/vendor/acme/dispatcher/dispatcher.php';

class Book extends Illuminate\Database\Eloquent\Model
{
}

function inner(): void
{
    send('plain');
}

function outer(): void
{
    inner();
}

function descend(int $depth): void
{
    $depth === 0 ? send('in_depth') : descend($depth - 1);
}

outer();
connect()->prepare('SELECT ?::text AS with_value')->execute(['hush']);
for ($turn = 0; $turn < 3; $turn++) {
    send('in_loop');
}
array_map(function () {
    send('in_iterator');
}, [1, 2, 3]);
dispatchTo(function () {
    send('in_callback');
});
descend(40);
send('second', connect());

$capsule = new Illuminate\Database\Capsule\Manager();
$capsule->addConnection(['url' => getenv('APP_URL')]);
$capsule->bootEloquent();
Book::selectRaw('*, 1 AS by_orm')->first();
send('after_orm');
