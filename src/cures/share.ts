import { createHash } from 'node:crypto';
import { pushTo } from '../executions/lists.js';
import type { Cure, Finding } from '../rules/finding.js';
import { dotted, type Path } from './cookbook.js';
import { type Preloading, preloadings } from './cure.js';

/** Each path once, without those that are the start of another, in an order that no timing decides. */
function widest(paths: readonly Path[]): Path[] {
  const byName = new Map(paths.map((path) => [`${dotted(path)}.`, path]));
  const names = [...byName.keys()].sort();
  return names.flatMap((name) =>
    names.some((it) => it !== name && it.startsWith(name)) ? [] : [byName.get(name) ?? []],
  );
}

interface Member extends Preloading {
  readonly cure: Cure;
  /** Its example's unit of work, and the routes and scopes that it was seen in. */
  readonly places: readonly string[];
}

/** One function may fetch for several pages, and none of them should load what only another reads. */
function together(members: readonly Member[]): Member[][] {
  const groups: Member[][] = [];
  for (const member of members.toSorted((a, b) => a.places.length - b.places.length)) {
    const group = groups.find((others) =>
      others.every(({ places }) => places.some((it) => member.places.includes(it))),
    );
    if (group) group.push(member);
    else groups.push([member]);
  }
  return groups;
}

/** Gives the findings that one query feeds one preload for them all, and a key by which to say it once. */
export function shareCures<Item extends Pick<Finding, 'cure' | 'evidence' | 'routes' | 'scopes'>>(
  findings: readonly Item[],
): Item[] {
  const byQuery = new Map<string, Member[]>();
  for (const { cure, evidence, routes, scopes } of findings) {
    const preloading = preloadings.get(cure);
    if (!preloading) continue;
    const { root, query, at } = preloading.load;
    // With no line, equal queries are known to be the same one only within a unit of work.
    const places = [`unit ${evidence.unitId}`, ...(at ? [...routes, ...scopes] : [])];
    pushTo(byQuery, JSON.stringify([cure.orm, root.type, query, at]), { ...preloading, cure, places });
  }
  const shared = new Map<Cure, Cure>();
  for (const members of [...byQuery.values()].flatMap(together)) {
    const [first, second] = members;
    if (!first || !second) continue;
    const option = first.rewrite({ ...first.load, paths: widest(members.flatMap(({ load }) => load.paths)) });
    if (!option) continue;
    const key = createHash('sha256')
      .update(JSON.stringify([option, first.load.query]))
      .digest('hex')
      .slice(0, 12);
    const guessed = members.some(({ cure }) => cure.guessed);
    for (const { cure } of members)
      shared.set(cure, { ...cure, options: [option, ...cure.options.slice(1)], guessed, key });
  }
  return findings.map((finding) => ({ ...finding, cure: shared.get(finding.cure) ?? finding.cure }));
}
