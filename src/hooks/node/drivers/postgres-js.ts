// postgres.js 3 and 4. It is an ES module that keeps its connections in closures, so the hook takes each `sql` as it is
// made, gives it sockets, and learns from a query's `state` which connection took it.
import { contextOf, type StatementContext } from '../context.js';
import { statementAnswered, statementBegun } from '../ends.js';
import { before, type Callable, field, hide, replace, replaceExport } from '../intercept.js';
import type { Library } from '../library.js';
import { inEveryRealm } from '../loading/realms.js';
import { guarded, note } from '../notes.js';
import { redirect } from '../run/variables.js';
import { scopeHere } from '../scope.js';
import { ASSIGN_TO_SQL } from './postgres-js-bundled.js';
import { type PostgresJsOptions, supplySockets } from './postgres-js-socket.js';
import { expectStatement } from './postgres-js-wire.js';

interface PostgresJsQuery {
  /** Version 3. */
  readonly string?: string;
  /** Version 4. */
  readonly built?: { text: string };
  readonly onlyDescribe?: boolean;
}

const PART = 'postgres.js';
const known = new WeakSet<object>();
const queries = new WeakMap<object, { state: unknown; context: StatementContext | undefined }>();

/** Holds back the end of the query's unit until the query has its answer. */
function followAnswer(query: object, context: StatementContext): void {
  let isOpen = true;
  statementBegun(context);
  replace(query, ['resolve', 'reject'], (settle) =>
    before(PART, settle, () => {
      if (isOpen) statementAnswered(context);
      isOpen = false;
    }),
  );
}

/** `state` is set to null where the app writes the query, and to a backend's key when a connection takes it. */
function watchQueries(prototype: object): void {
  Object.defineProperty(prototype, 'state', {
    configurable: true,
    get(this: object) {
      return queries.get(this)?.state;
    },
    set(this: PostgresJsQuery, state: unknown) {
      const entry = queries.get(this);
      if (!entry) {
        queries.set(this, { state, context: guarded(PART, () => contextOf(scopeHere())) });
        return;
      }
      entry.state = state;
      if (!state || this.onlyDescribe) return;
      guarded(PART, () => {
        expectStatement(state, () => this.built?.text ?? this.string, entry.context);
        if (entry.context) followAnswer(this, entry.context);
      });
    },
  });
}

function watchSql(made: unknown): void {
  if (typeof field(made, 'unsafe') !== 'function') return;
  const sql = made as { unsafe(text: string): object; options: PostgresJsOptions };
  const { options } = sql;
  // A query is sent only when it is awaited.
  const sample = sql.unsafe('');
  const prototype = Object.getPrototypeOf(sample);
  if (!known.has(prototype)) {
    if (!Object.hasOwn(sample, 'state') || !('socket' in options)) {
      note('stepped-aside', 'this version of postgres.js is not known');
      return;
    }
    known.add(prototype);
    watchQueries(prototype);
  }
  supplySockets(options, 'built' in sample ? 4 : 3);
}

/** `make` is a function that gives a new `sql`. */
const watching = <T extends Callable>(make: T): T =>
  new Proxy(make, {
    apply(target, self, args) {
      const sql = Reflect.apply(target, self, args);
      guarded(PART, () => watchSql(sql));
      return sql;
    },
  });

export const postgresJs: Library = {
  name: PART,
  start: () => inEveryRealm((realm) => hide(realm, ASSIGN_TO_SQL, watching(Object.assign))),
  modules: [
    {
      package: 'postgres',
      versions: '>=3.3 <5',
      file: '(cjs/)?src/index',
      patch: (module) => replaceExport<Callable>(module, 'default', watching),
      stepAside: ({ realm }) => redirect(realm.process.env),
    },
  ],
};
