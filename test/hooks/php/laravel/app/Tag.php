<?php

namespace App;

class Tag extends \Illuminate\Database\Eloquent\Model
{
    public function owner()
    {
        return $this->morphTo();
    }
}
