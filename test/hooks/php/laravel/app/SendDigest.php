<?php

namespace App;

class SendDigest implements \Illuminate\Contracts\Queue\ShouldQueue
{
    public function handle()
    {
        foreach (Post::all() as $post) {
            $post->tags->count(); // LOOP tags
        }
    }
}
