<?php

namespace Pgsleuth;

/** Finds the lines of a PHP file that stand in the body of a loop. */
final class Loops
{
    /** @var array<string, array<int, true>> */
    private static array $lines = [];

    public static function has(string $file, int $line): bool
    {
        return isset((self::$lines[$file] ??= self::read((string) file_get_contents($file)))[$line]);
    }

    /** @return array<int, true> */
    private static function read(string $source): array
    {
        $tokens = new Tokens(preg_match('~\b(for|foreach|while)\s*\(~i', $source) ? $source : '');
        // Where the outermost loop's body starts and ends, and how many loops await an `endforeach` or its like.
        [$lines, $from, $to, $unended] = [[], 0, 0, 0];
        foreach ($tokens->code as $at => $token) {
            $isInBody = $at >= $from && ($at < $to || $unended > 0);
            if ($isInBody && $token->is([T_VARIABLE, T_STRING])) {
                $lines[$token->line] = true;
            } elseif ($token->is([T_ENDFOR, T_ENDFOREACH, T_ENDWHILE])) {
                $unended--;
            } elseif ($token->is([T_FOR, T_FOREACH, T_WHILE, T_DO])) {
                $body = $token->id === T_DO ? $at + 1 : $tokens->endFrom($at + 2) + 1;
                $unended += $tokens->code[$body]->id === Tokens::COLON ? 1 : 0;
                $end = match ($tokens->code[$body]->id) {
                    Tokens::COLON => $body,
                    Tokens::BRACE => $tokens->endFrom($body + 1),
                    default => $tokens->endFrom($body, Tokens::STATEMENT_ENDS),
                };
                [$from, $to] = $isInBody ? [$from, $to] : [$body, $end];
            }
        }
        return $lines;
    }
}
