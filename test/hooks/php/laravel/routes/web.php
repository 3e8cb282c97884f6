<?php

use App\Post;
use Illuminate\Support\Facades\{Artisan, Route};

Route::get('/blogs/{blog}/posts', function () {
    return Post::all()->map(fn ($post) => $post->writer->name); // LOOP writers
});
Route::get('/eager', fn () => Post::with('writer')->get()->map(fn ($post) => $post->writer->name));
Route::get('/threads', fn () => view('threads', ['posts' => Post::all()]));
Route::get('/digest', fn () => app(Illuminate\Contracts\Bus\Dispatcher::class)->dispatch(new App\SendDigest()));
Route::get('/report', fn () => (new App\Report())->names());

Artisan::command('posts:export', function () {
    foreach (Post::all() as $post) {
        $this->line((string) $post->replies()->count()); // LOOP counts
    }
});
Artisan::command('digests:queue', function () {
    for ($count = 0; $count < 12; $count++) {
        app('queue')->connection('database')->push(new App\SendDigest()); // LOOP queueing
    }
});
