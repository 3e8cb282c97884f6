import { type Execution, sameTransaction } from '../executions/execution.js';
import { keyAskedFor } from '../executions/keys.js';
import { columnsOf, coversUniqueKey, hasKnownKeys } from '../executions/tables.js';
import type { Window } from '../units/window.js';
import { coverage, coversKeys, coversRows, type Loop, type Match, OVERWHELMING, type Standing } from './loop.js';
import { namesRole } from './names.js';

export type Proof = Pick<Loop, 'proven' | 'doubt'>;

/** A loop in code moves on at once. Slower than this it may be a person, a client or a poller. */
const BRISK_MS = 100;
const BRISK_REPEAT_MS = 40;
const BRISK_START_MS = 2_000;

const PROVEN: Proof = { proven: true, doubt: undefined };
const LINKED: Proof = { proven: false, doubt: undefined };

const BASES: Readonly<Record<Match['association']['basis'], string>> = {
  'foreign-key': 'A declared foreign key ties the columns.',
  name: 'No foreign key is declared, but the names of the columns tie them.',
  'same-column': 'The keys are looked up in the column that they were read from.',
  order: 'Neither a foreign key nor a name ties the columns, only their values.',
};

/** Whether a trace id or a transaction shows that the parent and the children belong together. */
const isTogether = (match: Match, window: Window) => window.kind === 'trace' || match.oneTransaction;

/** Whether most pauses between the children are longer than `ms`. The one before the first includes other work. */
function isSlowerThan(ms: number, { children }: Match, window: Window): boolean {
  let slow = 0;
  for (let at = 1; at < children.length; at++) {
    if (window.pauseBetween(children[at - 1] as Execution, children[at] as Execution) > ms) slow++;
  }
  return 2 * slow > children.length - 1;
}

/** A pool would reuse its idle connection, so a new one for every lookup means a new request for each. */
function reconnectsEachTime({ parent, children }: Match): boolean {
  return children.every((child, at) => child.caller.connectedAt >= (children[at - 1] ?? parent.first).end);
}

/** Whether the parent's own rows are read again with no further column, and not in one transaction of their own. */
function onlyRereads({ parent, first, last, association, oneTransaction }: Match): boolean {
  if (association.direction !== 'same' || first.shape.kind !== 'select') return false;
  if (sameTransaction(first, last) && !oneTransaction) return false;
  const had = new Set(parent.binding.origins.map((origin) => `${origin?.table.family} ${origin?.column}`));
  return first.binding.origins.every((origin) => had.has(`${origin?.table.family} ${origin?.column}`));
}

/** Whether the lookups read rows that were written since the parent: its own after any write, and others by their keys. */
function reloadsAfterWrites({ parent, children, first, last, distinct, association }: Match, window: Window): boolean {
  const { table, to, direction } = association;
  if (first.shape.kind !== 'select' || !window.writtenBetween(table, parent.first, last)) return false;
  if (direction === 'same') return window.writtenBetween(table, parent.first, children[1] ?? first);
  const written = new Map<number, number>();
  for (const write of window.writesBetween(table, parent.first, last).toReversed()) {
    const key = to.flatMap(({ column }) => write.binding.conditions.find((it) => it.column === column) ?? []);
    if (key.length < to.length) continue;
    const keys = key.length === 1 ? (write.args[key[0]?.slots[0] ?? 0] ?? []) : keyAskedFor(write, key);
    for (const each of [keys].flat()) written.set(each, write.position);
  }
  const firstReads = new Map(children.toReversed().map((child) => [keyAskedFor(child, to), child.position]));
  return [...firstReads].filter(([key, position]) => (written.get(key) ?? position) < position).length > distinct / 2;
}

/** Whether a loop over only some of the rows is still beyond doubt. */
function provesPart(match: Match, window: Window): boolean {
  const { distinct, ordered } = match;
  if (window.kind === 'trace') return coverage(match) >= 0.5 || (ordered && distinct >= 5);
  if (match.oneTransaction) return (coverage(match) >= 0.5 && distinct >= 5) || (ordered && distinct >= 10);
  if (!match.oneConnection || !ordered) return false;
  // Separate requests tend to take the first few of a list, and a condition takes some from all over it.
  if (match.skips && distinct >= 5 && coverage(match) >= 0.4) return true;
  return distinct >= OVERWHELMING && coverage(match) >= 0.25;
}

/** A column such as `editor_id` would have been tied by its name if the other table held people. */
function namesRoleElsewhere({ feeds, association }: Match): boolean {
  const referring = association.direction === 'to-one' ? (feeds[0]?.from ?? []) : association.to;
  return feeds[0]?.kindField === undefined && referring.some(({ column }) => namesRole(column));
}

/** Whether values alone prove a loop, with no constraint or name to tie the columns. */
function provesByValues(match: Match, window: Window): boolean {
  const { association, distinct, children } = match;
  if (!coversKeys(match)) return false;
  if (association.distinctive) return distinct >= 3 || coversUniqueKey(association.table, columnsOf(association.to));
  if (!hasKnownKeys(association.table) && distinct < 10) return false;
  if (!isTogether(match, window) && namesRoleElsewhere(match)) return distinct >= OVERWHELMING;
  const inStep = match.ordered || children.some((child) => window.overlaps(child));
  const sameRepeats = coversRows(match) && children.length > distinct && children.length >= 5;
  return inStep && (distinct >= 5 || (distinct >= 2 && sameRepeats) || (distinct >= 3 && isTogether(match, window)));
}

/** What else could have left this trace, if anything. */
function doubtAbout(match: Match, window: Window, standing: Standing): string | undefined {
  const { parent, children, first, distinct, association } = match;
  if (standing === 'mixed') return 'The same statement also ran for keys that no result explains.';
  if (!coversKeys(match) && !provesPart(match, window)) return 'Only some of the keys were looked up.';
  if (association.tier === 2 && !provesByValues(match, window)) return 'So few values could match by chance.';
  if (children.length > match.offered && distinct === 1 && !isTogether(match, window) && window.kind === 'burst') {
    return 'The repeats may be separate requests for the same row.';
  }
  if (window.kind === 'trace') return undefined;
  // The transaction may be a test's, around several requests.
  if (onlyRereads(match)) return 'A list and then a request for each of its items would look the same.';
  if (match.oneTransaction) return undefined;
  if (match.chain && children.length < OVERWHELMING)
    return 'Each lookup fed just the next, as separate requests could.';
  const openedLater = children.every(({ caller }) => caller.connectedAt >= parent.first.end);
  if (openedLater && parent.first.transaction === 0 && distinct < OVERWHELMING / 2) {
    return 'The lookups ran on connections that were opened later, perhaps by another program.';
  }
  const slow =
    isSlowerThan(distinct === 1 ? BRISK_REPEAT_MS : BRISK_MS, match, window) ||
    (distinct < 10 && window.pauseBetween(parent.first, first) > BRISK_START_MS + parent.first.rows);
  return slow && distinct < OVERWHELMING ? 'The lookups came slowly enough to be separate requests.' : undefined;
}

/** The facts that a loop's confidence rests on. */
export function reasonsFor(match: Loop, window: Window): string[] {
  const { distinct, offeredDistinct, ordered } = match;
  const keys = distinct === offeredDistinct ? `All ${distinct}` : `${distinct} of the ${offeredDistinct}`;
  const reasons = [
    BASES[match.association.basis],
    offeredDistinct === 1
      ? 'The key that was looked up is the one in the earlier result.'
      : `${keys} keys in the earlier result were looked up one by one${ordered ? ', in the order of its rows' : ''}.`,
  ];
  if (window.kind === 'trace') reasons.push('The statements carry one trace id.');
  else if (match.oneTransaction) reasons.push('The statements ran in one transaction.');
  else if (match.oneConnection) reasons.push('The statements ran on one connection.');
  return match.doubt ? [...reasons, match.doubt] : reasons;
}

/** Whether a match shows that the app took its keys from the parent, and did not merely happen to use the same. Undefined where chance is the likelier. */
export function prove(match: Match, window: Window, standing: Standing): Proof | undefined {
  const { children, association, parent } = match;
  if (window.kind !== 'trace' && reconnectsEachTime(match)) return undefined;
  if (reloadsAfterWrites(match, window)) return undefined;
  if (children.length === 1) return association.tier < 2 || association.distinctive ? LINKED : undefined;
  if (standing === 'chance') return undefined;
  const doubt = doubtAbout(match, window, standing);
  if (doubt === undefined) return PROVEN;
  const scattered = !coversKeys(match) && !match.oneConnection && window.isBusyAt(match.last);
  const thin = !isTogether(match, window) && (scattered || (coverage(match) < 0.5 && match.distinct < 10));
  const baseless = association.tier === 2 && (!coversKeys(match) || !match.ordered || match.distinct < 3);
  const browsing =
    onlyRereads(match) &&
    (match.distinct < 5 || (match.first.transaction !== 0 && !match.oneTransaction) || window.isBusyAt(parent.first));
  return thin || baseless || browsing ? undefined : { proven: false, doubt };
}
