<?php

// Prints the milliseconds that 40 rounds take. Each has lookups from one line, and statements from lines that take turns.

$app = require __DIR__ . '/bootstrap/app.php';
$app->make(Illuminate\Contracts\Console\Kernel::class)->bootstrap();

$start = hrtime(true);
for ($round = 0; $round < 40; $round++) {
    $posts = App\Post::all();
    $posts->each(fn ($post) => $post->writer);
    foreach ($posts->take(3) as $post) {
        $post->replies;
        $post->tags;
    }
    App\Author::count();
}
echo (hrtime(true) - $start) / 1e6;
