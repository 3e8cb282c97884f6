<?php

namespace Pgsleuth;

use Illuminate\Database\Eloquent\Model;
use Illuminate\Database\Eloquent\Relations;

/** Learns Eloquent's models and relations as the app uses them. It never calls a method to see if it gives a relation. */
final class Eloquent
{
    /** The calls in a relation's method that neither filter nor order its rows. */
    private const NEUTRAL = '~^(belongsTo|has(One|Many)|morph)|^(with(Default|Pivot|Timestamps)|as|using|chaperone)$~';
    /** A method with one of these calls gives the relation's rows or a figure, and not the relation. */
    private const RUNS = '~^(get|first\w*|find\w*|count|exists|pluck|value|sum|avg|min|max|\w*[pP]aginate|create|delete)$~';

    /** @var array<string, array<string, array|false>> By class and method. False is for one that gives no relation. */
    private static array $relations = [];

    public static function learnModel(?Model $model): void
    {
        if ($model && !isset(self::$relations[$model::class])) {
            self::$relations[$model::class] = [];
            $names = array_reverse(explode('.', (string) $model->getTable()));
            $table = ($model::getConnectionResolver() ? $model->getConnection()->getTablePrefix() : '') . $names[0];
            $facts = ['table' => $table, 'schema' => $names[1] ?? null, 'fields' => (object) [], 'associations' => []];
            Models::update('eloquent', $model::class, $facts);
        }
    }

    /** Called as a relation is made, when the app's method that makes it is on the stack. */
    public static function learnRelation(Relations\Relation $relation): void
    {
        $trace = debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS | DEBUG_BACKTRACE_PROVIDE_OBJECT, 20);
        $owner = null;
        foreach ($trace as $at => $call) {
            $model = $call['object'] ?? null;
            $isOwn = $model instanceof Model && !str_starts_with($call['class'], 'Illuminate\\');
            if ($owner && ($model !== $owner || !$isOwn)) {
                return;
            }
            // A method that builds on another's relation is known to give one only if Eloquent has called it for that.
            $isCalledForOne = preg_match('~^getRelationshipFromMethod$|\{closure~', $trace[$at + 1]['function'] ?? '')
                && str_starts_with($trace[$at + 1]['class'] ?? '', 'Illuminate\Database\Eloquent');
            if ($isOwn && (!$owner || $isCalledForOne) && !isset(self::$relations[$model::class][$call['function']])) {
                self::add($model, $call['function'], $relation);
            }
            $owner = $isOwn ? $model : null;
        }
    }

    private static function add(Model $model, string $name, Relations\Relation $relation): void
    {
        self::learnModel($model);
        $method = method_exists($model, $name) ? new \ReflectionMethod($model, $name) : null;
        $calls = $method?->isPublic() && !$method->getNumberOfRequiredParameters() ? self::callsIn($method) : null;
        $facts = $calls === null || preg_grep(self::RUNS, $calls) ? null : self::describe($relation);
        $isScoped = $facts && preg_grep(self::NEUTRAL, $calls, PREG_GREP_INVERT);
        $isEager = in_array($name, Hook::peek($model, 'with') ?? [], true);
        self::$relations[$model::class][$name] = $facts
            ? Hook::withoutNulls(['name' => $name] + $facts) + array_filter(['scoped' => $isScoped, 'eager' => $isEager])
            : false;
        $associations = array_values(array_filter(self::$relations[$model::class]));
        Models::update('eloquent', $model::class, ['associations' => $associations]);
    }

    /** @return list<string> The methods that a method calls. Only its text tells its own conditions from its caller's. */
    private static function callsIn(\ReflectionMethod $method): array
    {
        $length = $method->getEndLine() - $method->getStartLine() + 1;
        $text = implode(array_slice(file($method->getFileName()) ?: [], $method->getStartLine() - 1, $length));
        return preg_match_all('~->\s*(\w+)\s*\(~', $text, $found) ? $found[1] : [];
    }

    /** @return array<string, mixed>|null */
    private static function describe(Relations\Relation $relation): ?array
    {
        // Keys are kept in properties of the same names in every version, some with their table in front.
        $key = static fn (string $name): array => [preg_replace('~.*\.~', '', (string) Hook::peek($relation, $name))];
        $type = Hook::peek($relation, 'morphType') ? $key('morphType')[0] : null;
        if ($relation instanceof Relations\MorphTo) {
            return ['kind' => 'generic', 'columns' => $key('foreignKey'), 'targetColumns' => [], 'typeColumn' => $type];
        }
        $link = Hook::peek($relation, 'throughParent')?->getTable() ?? Hook::peek($relation, 'table');
        $kind = preg_match('~One(Through)?$~', $relation::class) ? 'to-one' : 'to-many';
        [$kind, $own, $target, $linkOwn, $linkTarget] = match (true) {
            $relation instanceof Relations\BelongsTo => ['to-one', 'foreignKey', 'ownerKey', null, null],
            $relation instanceof Relations\HasOneOrMany => [$kind, 'localKey', 'foreignKey', null, null],
            $relation instanceof Relations\BelongsToMany
                => ['many-to-many', 'parentKey', 'relatedKey', 'foreignPivotKey', 'relatedPivotKey'],
            $link !== null => [$kind, 'localKey', 'secondKey', 'firstKey', 'secondLocalKey'],
            default => null,
        };
        self::learnModel($relation->getRelated());
        return $kind ? [
            'kind' => $kind,
            'target' => $relation->getRelated()::class,
            'columns' => $key($own),
            'targetColumns' => $key($target),
            'through' => $linkOwn ? Models::linkTable($link, $key($linkOwn), $key($linkTarget)) : null,
            'typeColumn' => $type,
        ] : null;
    }
}
