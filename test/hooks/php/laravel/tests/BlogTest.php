<?php

class BlogTest extends PHPUnit\Framework\TestCase
{
    private $kernel;

    protected function setUp(): void
    {
        $app = require __DIR__ . '/../bootstrap/app.php';
        $this->kernel = $app->make(Illuminate\Contracts\Http\Kernel::class);
        $app->make(Illuminate\Contracts\Console\Kernel::class)->bootstrap();
        restore_error_handler();
        restore_exception_handler();
        foreach ([1, 2, 3] as $id) {
            App\Comment::find($id); // LOOP fixture
        }
    }

    public function testPosts(): void
    {
        App\AuthorFactory::new()->count(12)->create(); // LOOP factory
        $response = $this->kernel->handle(Illuminate\Http\Request::create('/blogs/travel/posts'));
        $this->assertSame(200, $response->getStatusCode());
    }
}
