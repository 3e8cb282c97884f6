// A read-only transaction does not hold back dblink, a foreign table or a function in an untrusted language, and
// planning alone runs functions that are declared stable. So before a statement is planned, all that it can reach is
// looked up in the catalog, and must be known to stay inside the transaction.
import { FIRST_USER_OID, FROM_NAMES, STEPS, type Step } from './catalog-steps.js';
import { namedIn } from './named.js';
import { type ReadOnlySession, Refusal, rowsIn } from './session.js';

/** The fields of a stored tree that hold OIDs. The tree has them all resolved, also those of Postgres's own functions. */
const TREE_FIELDS: readonly (readonly [RegExp, Step])[] = [
  [/^relid$/, 'relation'],
  [/^relid$/, 'policies'],
  [/(?:funcid|fnoid|InRangeFunc|^tsmhandler)$/, 'function'],
  [/^(?:opnos?|eqop|sortop|cycle_mark_neop)$/, 'operator'],
  [/typ(?:es?|eid|id)$/i, 'type'],
];

function objectsIn(tree: string): [Step, string][] {
  return [...tree.matchAll(/:(\w+) (\d+|\(o[\d ]+\))/g)].flatMap(([, field = '', value = '']) =>
    TREE_FIELDS.filter(([pattern]) => pattern.test(field)).flatMap(([, step]) =>
      (value.match(/\d+/g) ?? [])
        // Fields such as `jointype` hold small numbers that are no types.
        .filter((oid) => step !== 'type' || Number(oid) >= FIRST_USER_OID)
        .map((oid): [Step, string] => [step, oid]),
    ),
  );
}

const REFUSALS: Readonly<Record<string, (name: string) => string>> = {
  foreign: (name) => `This statement can read the foreign table ${name}, which is outside the transaction`,
  volatile: (name) => `This statement can call ${name}(), which is volatile`,
  unknown: (name) =>
    `This statement can call ${name}(), itself or through a view, type, operator, index, constraint or policy. That function might act outside the transaction`,
};

const isStep = (kind: string): kind is Step => Object.hasOwn(STEPS, kind);

/** Throws unless all that the statement can reach stays inside the transaction. Gives its tables with row-level security. */
export async function assertContained(session: ReadOnlySession, sql: string): Promise<string[]> {
  const secured = new Set<string>();
  const seen = new Set<string>();
  const pending = new Map<Step, string[]>();

  function follow(kind: string, value: string): void {
    const refusal = REFUSALS[kind];
    if (refusal) throw new Refusal(`${refusal(value)}, so pgsleuth does not run it.`);
    if (kind === 'secured') secured.add(value);
    if (kind === 'tree') for (const object of objectsIn(value)) follow(...object);
    if (!isStep(kind) || value === '0' || seen.has(`${kind} ${value}`)) return;
    seen.add(`${kind} ${value}`);
    pending.set(kind, pending.get(kind) ?? []);
    pending.get(kind)?.push(value);
  }
  async function ask(query: string, argument: string | string[]): Promise<void> {
    for (const [kind, value] of await rowsIn(session, query, argument)) if (kind && value) follow(kind, value);
  }

  await ask(FROM_NAMES, JSON.stringify(namedIn(sql)));
  // A map's iterator also visits the entries that are added meanwhile.
  for (const [step, oids] of pending) {
    pending.delete(step);
    await ask(STEPS[step], oids);
  }
  return [...secured].sort();
}
