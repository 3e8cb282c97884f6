<?php

namespace App;

class Author extends \Illuminate\Database\Eloquent\Model
{
    public $timestamps = false;

    public function post()
    {
        return $this->hasOne(Post::class);
    }

    public function comments()
    {
        return $this->hasManyThrough(Comment::class, Post::class);
    }

    public function labels()
    {
        return $this->morphMany(Tag::class, 'owner');
    }
}
