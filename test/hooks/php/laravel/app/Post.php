<?php

namespace App;

class Post extends \Illuminate\Database\Eloquent\Model
{
    public function writer()
    {
        return $this->belongsTo(Author::class, 'author_id')->withDefault();
    }

    public function replies()
    {
        return $this->hasMany(Comment::class);
    }

    public function newestReplies()
    {
        return $this->replies()->orderByDesc('id');
    }

    public function tags()
    {
        return $this->belongsToMany(Tag::class);
    }

    public function replyCount()
    {
        return $this->hasMany(Comment::class)->count();
    }

    public function neverUsed()
    {
        exit('A method of the app was called.');
    }
}
