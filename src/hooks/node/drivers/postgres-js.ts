// postgres.js 3 and 4. It is an ES module that keeps its connections in closures, so the hook finds each `sql` as it is
// put together, gives it sockets, and learns from a query's `state` which connection took it.
import { contextOf, type StatementContext } from '../context.js';
import { statementAnswered, statementBegun } from '../ends.js';
import { before, field, onAssign, onChange, replace } from '../intercept.js';
import { guarded, note } from '../notes.js';
import { inEveryRealm } from '../realms.js';
import { scopeHere } from '../scope.js';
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

function watchSql(sql: { unsafe(text: string): object }, options: PostgresJsOptions): void {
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

export function watchPostgresJs(): void {
  inEveryRealm((realm) =>
    onAssign<{ unsafe(text: string): object }>(PART, realm.Function.prototype, 'largeObject', (sql) => {
      if (typeof field(sql, 'unsafe') !== 'function') return;
      onChange<PostgresJsOptions>(PART, sql, 'options', (options) => {
        Object.defineProperty(sql, 'options', { value: options, writable: true });
        watchSql(sql, options);
      });
    }),
  );
}
