<?php

use App\{Author, Post, Tag};

require __DIR__ . '/vendor/autoload.php';
require 'Illuminate/autoload.php';

$capsule = new Illuminate\Database\Capsule\Manager();
$capsule->addConnection(['url' => getenv('APP_URL')]);
$capsule->bootEloquent();

$post = Post::with('tags')->first();
$post->replies()->where('id', '>', 1)->count();
[$post->newestReplies, $post->replyCount(), $post->writer->post, $post->writer->comments, $post->writer->labels];
(new Tag())->forceFill(['owner_id' => 1, 'owner_type' => Author::class])->owner;
