// What the cures for PHP's ORMs share.
import { instanceOf, type Load } from '../cookbook.js';
import type { Entity } from '../naming.js';
import { camel } from '../words.js';

/** With a leading backslash, a full name means the same class in any namespace. */
export const classOf = ({ type }: Entity): string => (type.includes('\\') ? `\\${type}` : type);

export const shortName = ({ type }: Pick<Entity, 'type'>): string => type.slice(type.lastIndexOf('\\') + 1);

export const variableFor = (entity: Entity): string => `$${instanceOf(entity, camel)}`;

export const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

/** A comment on what the loop must read for a preload to be used, if there is anything to say. */
export function readingComment({ paths }: Load): string[] {
  const reads = paths.flat().flatMap((leg) => (leg.sifted ? [] : `${variableFor(leg.owner)}->${leg.name}`));
  return reads.length > 0 ? [`// in the loop, read ${[...new Set(reads)].join(', ')}`] : [];
}
