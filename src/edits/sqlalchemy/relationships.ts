// Reads how a relationship is declared, which decides whether an option may name it.

import type { Workspace } from '../editor.js';
import { mentions, type Reached } from '../hints.js';
import { calleeOf, nameOf, PYTHON } from '../python.js';
import type { SyntaxNode } from '../syntax.js';

/**
 * `query` is a relationship that gives a query and never a list, on which a loader option raises. A `backref` is no
 * attribute of its class until the mappers have been configured.
 */
export type Declared = 'plain' | 'query' | 'backref' | 'unknown';

const isRelationship = (call: SyntaxNode) => /relationship$|^dynamic_loader$/i.test(calleeOf(call) ?? '');

function kindOf(code: string): Declared {
  if (/["'](?:dynamic|write_only)["']|\b(?:Dynamic|WriteOnly)Mapped\b|\bdynamic_loader\b/.test(code)) return 'query';
  return /\blazy["']?\s*[=:]\s*(?!["'\s]|True|False)|\*\*/.test(code) ? 'unknown' : 'plain';
}

const BACKREF = /\bbackref\s*=\s*(?:[\w.]*backref\((?:[^()]|\([^()]*\))*\)|["']\w+["'])/;

export function declarationOf({ name, declaredBy }: Reached, { project, models }: Workspace): Declared {
  // A class that is not mapped may be a mixin of the owner.
  const isOwners = (node: SyntaxNode) => {
    const owner = nameOf(node.closest('class_definition'));
    return owner === declaredBy.name || !models.some((it) => it.name === owner);
  };
  const holderOf = (call: SyntaxNode) => call.closest('assignment', 'function_definition');
  const calls = project
    .search(PYTHON, /(?:relationship|dynamic_loader)\(/i)
    .filter(({ text }) => mentions(text, name))
    .flatMap(({ root }) => root?.all('call').filter(isRelationship) ?? []);
  const own = calls.filter((call) => {
    const holder = holderOf(call);
    return (holder?.field('left')?.text.split('.').at(-1) ?? nameOf(holder)) === name && isOwners(call);
  });
  const backrefs = calls
    .map(({ text }) => BACKREF.exec(text)?.[0] ?? '')
    .filter((text) => /["'](\w+)["']/.exec(text)?.[1] === name);
  const kinds = (own.length > 0 ? own.map((it) => holderOf(it)?.text.replace(BACKREF, '') ?? '') : backrefs).map(
    kindOf,
  );
  if (kinds.length === 0 || kinds.some((it) => it !== kinds[0])) return 'unknown';
  return kinds[0] === 'plain' && own.length === 0 ? 'backref' : (kinds[0] as Declared);
}
