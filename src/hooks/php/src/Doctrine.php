<?php

namespace Pgsleuth;

use Doctrine\ORM\EntityManagerInterface;
use Doctrine\ORM\Mapping\ClassMetadata;

/** Reads the metadata that Doctrine has loaded, and loads none. Version 2 keeps mappings in arrays, and 3 in objects. */
final class Doctrine
{
    /** @var array<string, true> The classes that had been loaded when models were last read. */
    private static array $seen = [];
    /** @var array<string, true> Those whose associations are all known. */
    private static array $complete = [];

    /** The entity manager of a query, a persister or a unit of work. */
    public static function managerOf(object $object): ?EntityManagerInterface
    {
        return Hook::peek($object, 'em') ?? Hook::peek($object, '_em');
    }

    public static function learn(object $object): void
    {
        $loaded = self::managerOf($object)->getMetadataFactory()->getLoadedMetadata();
        if (!array_diff_key($loaded, self::$seen)) {
            return;
        }
        self::$seen += array_fill_keys(array_keys($loaded), true);
        foreach (array_diff_key($loaded, self::$complete) as $class => $metadata) {
            $describe = static fn (string $name): ?array => self::describe($metadata, $name, $loaded);
            $associations = array_map($describe, $metadata->getAssociationNames());
            self::$complete += in_array(null, $associations, true) ? [] : [$class => true];
            if (!$metadata->isMappedSuperclass && !$metadata->isEmbeddedClass) {
                Models::update('doctrine', $metadata->name, [
                    'table' => $metadata->getTableName(),
                    'schema' => $metadata->getSchemaName(),
                    'parent' => $metadata->parentClasses[0] ?? null,
                    'fields' => (object) $metadata->fieldNames,
                    'associations' => array_values(array_filter($associations)),
                ]);
            }
        }
    }

    /**
     * Gives null while the side that owns the association, and so has its columns, is not loaded.
     *
     * @param array<string, ClassMetadata> $loaded
     */
    private static function describe(ClassMetadata $metadata, string $name, array $loaded): ?array
    {
        $mapping = (array) $metadata->associationMappings[$name];
        $mappedBy = $mapping['mappedBy'] ?? null;
        $owning = $mappedBy ? (array) ($loaded[$mapping['targetEntity']]->associationMappings[$mappedBy] ?? []) : $mapping;
        $link = ((array) ($owning['joinTable'] ?? []))['name'] ?? null;
        // Each side maps a column of the link table, or else of the other side, to its own.
        $sides = $link
            ? [$owning['relationToSourceKeyColumns'], $owning['relationToTargetKeyColumns']]
            : [$owning['targetToSourceKeyColumns'] ?? [], $owning['sourceToTargetKeyColumns'] ?? []];
        [$own, $target] = $mappedBy ? array_reverse($sides) : $sides;
        return $owning ? Hook::withoutNulls([
            'name' => $name,
            'kind' => $link ? 'many-to-many' : ($metadata->isSingleValuedAssociation($name) ? 'to-one' : 'to-many'),
            'target' => $mapping['targetEntity'],
            'columns' => array_values($own),
            'targetColumns' => array_values($target),
            'through' => Models::linkTable($link, array_keys($own), array_keys($target)),
            'eager' => ($mapping['fetch'] ?? null) === ClassMetadata::FETCH_EAGER ?: null,
            'scoped' => !empty($mapping['orderBy']) ?: null,
        ]) : null;
    }
}
