<?php

// Prints the milliseconds that 80 rounds take. Each has statements from two lines that take turns.

require __DIR__ . '/bootstrap.php';

$manager = App\manager();
$start = hrtime(true);
for ($round = 0; $round < 80; $round++) {
    foreach ($manager->getRepository(App\Post::class)->findAll() as $post) {
        $post->writer->name;
        count($post->replies);
    }
    $manager->clear();
}
echo (hrtime(true) - $start) / 1e6;
