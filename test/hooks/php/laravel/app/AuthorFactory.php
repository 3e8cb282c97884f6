<?php

namespace App;

class AuthorFactory extends \Illuminate\Database\Eloquent\Factories\Factory
{
    protected $model = Author::class;

    public function definition()
    {
        return ['name' => 'made'];
    }

    protected function withFaker()
    {
        return null;
    }
}
