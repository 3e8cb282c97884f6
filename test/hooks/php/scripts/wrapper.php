<?php

// An app's own prepended file, which puts its own wrapper in the place of file://.

class Recorder
{
    public $context;
    private $file;

    public function stream_open($path, $mode)
    {
        stream_wrapper_restore('file');
        $this->file = fopen($path, $mode);
        self::install();
        echo str_ends_with($path, '.txt') ? 'opened ' . basename($path) . "\n" : '';
        return (bool) $this->file;
    }

    public function url_stat($path)
    {
        stream_wrapper_restore('file');
        $found = @stat($path);
        self::install();
        return $found;
    }

    public function __call($method, $arguments)
    {
        $function = ['stream_read' => 'fread', 'stream_write' => 'fwrite', 'stream_eof' => 'feof', 'stream_stat' => 'fstat'];
        return isset($function[$method]) ? $function[$method]($this->file, ...$arguments) : false;
    }

    public static function install()
    {
        stream_wrapper_unregister('file');
        stream_wrapper_register('file', self::class);
    }
}

Recorder::install();
echo "prepended\n";
register_shutdown_function(fn () => file_get_contents(__DIR__ . '/../laravel/public/robots.txt'));
