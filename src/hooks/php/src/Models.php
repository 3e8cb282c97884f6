<?php

namespace Pgsleuth;

/** What the hook knows of the ORMs' models. A model is sent again whenever more is known of it. */
final class Models
{
    /** @var array<string, array<string, mixed>> */
    private static array $known = [];
    /** @var array<string, array<string, mixed>> */
    private static array $news = [];

    /** @param array<string, mixed> $facts Those that have changed. */
    public static function update(string $orm, string $class, array $facts): void
    {
        $reflection = new \ReflectionClass($class);
        $place = ['name' => $class, 'file' => $reflection->getFileName(), 'line' => $reflection->getStartLine()];
        self::$known[$class] = Hook::withoutNulls($facts) + (self::$known[$class] ?? $place);
        self::$news[$class] = ['models' => ['orm' => $orm, 'tables' => [self::$known[$class]]]];
    }

    /**
     * @param list<string> $columns
     * @param list<string> $targetColumns
     */
    public static function linkTable(?string $table, array $columns, array $targetColumns): ?array
    {
        return $table ? ['table' => $table, 'columns' => $columns, 'targetColumns' => $targetColumns] : null;
    }

    /** @return list<array<string, mixed>> The messages that have not been sent. */
    public static function takeNews(): array
    {
        [$news, self::$news] = [self::$news, []];
        return array_values($news);
    }
}
