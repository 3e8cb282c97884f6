<?php

namespace Pgsleuth;

/** Gives the line of a Blade or Twig template for a line of the PHP that it was compiled to. */
final class Templates
{
    /** What Blade copies from a template unchanged: variables with their properties, calls, and quoted names. */
    private const WORDS = '~\$\w+(?:\??->\w+)*|\w+::\w+|\w{2,}(?=\s*\()|(?<=\')[\w.:/-]+(?=\')~';
    private const BLADE_LOOP = ['~@(foreach|forelse|for|while)\b~', '~@end(foreach|forelse|for|while)\b~'];
    private const TWIG_LOOP = ['~\{%[-\~]?\s*for\b~', '~\{%[-\~]?\s*endfor\b~'];

    /** @var array<string, array|false> */
    private static array $bladeFrames = [];

    /** @return list<int|string>|null */
    public static function frameOf(array $call, ?object $running): ?array
    {
        ['file' => $file, 'line' => $line] = $call;
        if ($running instanceof \Twig\Template && (new \ReflectionClass($running))->getFileName() === $file) {
            $earlier = array_filter($running->getDebugInfo(), static fn (int $at) => $at <= $line, ARRAY_FILTER_USE_KEY);
            $path = $running->getSourceContext()->getPath();
            $own = $earlier ? $earlier[max(array_keys($earlier))] : 1;
            return $path ? self::frame($path, file($path) ?: [], $own, self::TWIG_LOOP) : null;
        }
        $isCompiled = preg_match('~[/\\\\][\da-f]{32,40}\.php$~', $file);
        return $isCompiled ? (self::$bladeFrames["$file:$line"] ??= self::bladeFrame($file, $line)) ?: null : null;
    }

    /** Blade adds and drops lines, so the template's line is the one that has most of the compiled line's words. */
    private static function bladeFrame(string $file, int $line): array|false
    {
        $compiled = file($file) ?: [''];
        if (!preg_match('~/\*\*PATH (.+) ENDPATH\*\*/~', end($compiled), $found)) {
            return false;
        }
        $blank = static fn (array $comment): string => str_repeat("\n", substr_count($comment[0], "\n"));
        $source = explode("\n", preg_replace_callback('~\{\{--.*?--\}\}~s', $blank, (string) file_get_contents($found[1])));
        $wordsOf = static fn (string $text): array => preg_match_all(self::WORDS, $text, $words) ? $words[0] : [];
        $wanted = array_unique($wordsOf($compiled[$line - 1] ?? ''));
        $sharedWith = static fn (string $text): string => implode(' ', array_intersect($wanted, $wordsOf($text)));
        $shared = array_map($sharedWith, $source);
        $lengths = array_map('strlen', $shared);
        $best = $shared[array_search(max($lengths), $lengths, true)];
        // Lines that are alike keep their order.
        $alike = array_keys($shared, $best, true);
        $isAlike = static fn (string $text): bool => !array_diff(explode(' ', $best), $wordsOf($text));
        $earlier = $best === '' ? $line - 1 : count(array_filter(array_slice($compiled, 0, $line - 1), $isAlike));
        return self::frame($found[1], $source, ($alike[$earlier] ?? end($alike)) + 1, self::BLADE_LOOP);
    }

    /**
     * @param list<string> $source
     * @param array{string, string} $loop The patterns that open and close a loop.
     */
    private static function frame(string $path, array $source, int $line, array $loop): array
    {
        [$before, $own] = [implode("\n", array_slice($source, 0, $line - 1)), $source[$line - 1] ?? ''];
        $isInLoop = preg_match_all($loop[0], $before) > preg_match_all($loop[1], $before) || preg_match($loop[1], $own);
        return [realpath($path) ?: $path, $line, '{template}', ...($isInLoop ? ['loop'] : [])];
    }
}
