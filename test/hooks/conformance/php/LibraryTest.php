<?php

require_once __DIR__ . '/database.php';

class LibraryTest extends PHPUnit\Framework\TestCase
{
    protected function setUp(): void
    {
        send('in_fixture');
    }

    public function test_passes(): void
    {
        $this->assertNull(send('in_passing'));
    }

    public function test_fails(): void
    {
        $this->assertNotNull(send('in_failing'));
    }

    public function test_skips(): void
    {
        send('in_skipped');
        $this->markTestSkipped();
    }

    /** @dataProvider words */
    public function test_rows(string $word): void
    {
        $this->assertNull(send('in_rows'));
    }

    public static function words(): array
    {
        return ['hush-1' => ['hush-1'], 'hush-2' => ['hush-2']];
    }
}
