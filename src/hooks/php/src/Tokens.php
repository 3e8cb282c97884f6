<?php

namespace Pgsleuth;

/** The tokens of PHP source. `code` has those that are not spaces or comments, and changes to them show in `text()`. */
final class Tokens
{
    /** A token of one character has that character's code as its id. */
    public const COMMA = 44;
    public const COLON = 58;
    public const BRACE = 123;
    public const STATEMENT_ENDS = [59, T_CLOSE_TAG];
    public const EXPRESSION_ENDS = [...self::STATEMENT_ENDS, self::COMMA, self::COLON, T_AS, T_DOUBLE_ARROW];
    private const QUESTION_MARK = 63;
    private const DEPTHS = [
        40 => 1, 91 => 1, self::BRACE => 1, T_CURLY_OPEN => 1, T_DOLLAR_OPEN_CURLY_BRACES => 1, T_ATTRIBUTE => 1,
        41 => -1, 93 => -1, 125 => -1,
    ];

    /** @var list<\PhpToken> */
    public array $code = [];
    /** @var list<\PhpToken> */
    private array $all;

    public function __construct(string $source)
    {
        try {
            // Parsing tells a keyword from a method of the same name.
            $this->all = \PhpToken::tokenize($source, TOKEN_PARSE);
        } catch (\CompileError) {
            $this->all = [new \PhpToken(T_INLINE_HTML, $source)];
        }
        foreach ($this->all as $token) {
            if (!$token->isIgnorable()) {
                $this->code[] = $token;
            }
        }
    }

    /**
     * Finds the bracket that closes around a position, or an earlier one of `$ends` that is in no inner bracket.
     *
     * @param list<int> $ends
     */
    public function endFrom(int $at, array $ends = []): int
    {
        for ($depth = $conditions = 0; isset($this->code[$at]); $at++) {
            $id = $this->code[$at]->id;
            if ($depth === 0 && ($id === self::QUESTION_MARK || ($id === self::COLON && $conditions > 0))) {
                $conditions += $id === self::COLON ? -1 : 1;
            } elseif (($depth === 0 && in_array($id, $ends, true)) || ($depth += self::DEPTHS[$id] ?? 0) < 0) {
                break;
            }
        }
        return $at;
    }

    public function text(): string
    {
        return implode(array_column($this->all, 'text'));
    }
}
