<?php

namespace App;

class Comment extends \Illuminate\Database\Eloquent\Model
{
}
