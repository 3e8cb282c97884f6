// What the hook changes in each package. No edit adds a line, so stack traces and coverage keep their line numbers.

/** A pattern that must match in some file of the package, and its replacement as for `String.replace`. */
export type Edit = readonly [pattern: RegExp, replacement: string];

export interface Patch {
  readonly edits: readonly Edit[];
  /** Files of the hook that join the package. One that ends in a slash is a folder. */
  readonly files?: readonly string[];
}

export interface HookedPackage {
  /** Its import path. */
  readonly path: string;
  /** Its name in a note, if it is a library. */
  readonly library?: string;
  readonly isDriver?: boolean;
  /** One for each form that its source has had. The first whose edits all match is used. */
  readonly patches: readonly Patch[];
  /** What is still done if none of them fits, or if Go's version is not known. */
  readonly atLeast?: Patch;
}

/** Go 1.22 to 1.27. */
export const isKnownGo = (version: string) => /^go1\.2[2-7](?!\d)/.test(version);

const literally = (text: string) => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

/** Puts code first in the function whose declaration begins so. In edits, `pgsleuth` names the package fmt. */
const onEntry = (declaration: string, code: string): Edit => [
  new RegExp(`^func ${literally(declaration)}.*?\\{`, 'm'),
  `$& ${code};`,
];

/** Puts code before the first statement that begins so, in the function whose declaration begins so. */
const before = (declaration: string, statement: string, code: string): Edit => [
  new RegExp(`^(func ${literally(declaration)}(?:(?!\\n\\})[^])*?)(${literally(statement)})`, 'm'),
  `$1${code}; $2`,
];

/** Makes room for a function of the hook that takes the original's place. */
const renamed = (receiver: string, name: string): Edit => [
  new RegExp(`^func ${literally(receiver + name)}\\(`, 'm'),
  `func ${receiver}pgsleuthOriginal(`,
];

const withField = (struct: string, field: string): Edit => [
  new RegExp(`^(type ${struct} struct \\{[^]*?\\n)\\}`, 'm'),
  `$1${field} }`,
];

const request = (declaration: string, byServer = false) =>
  onEntry(declaration, `defer pgsleuth.Pgsleuth.Request(${byServer})()`);
const route = (of: string, pattern: string) => `pgsleuth.Pgsleuth.Route(${of}.Method, ${of}.URL.Path, ${pattern})`;
const status = (name = 'checkWriteHeaderCode') => onEntry(`${name}(code int`, 'pgsleuth.Pgsleuth.Status(code)');

/** Without its log of what the test read, `go test` does not cache the result, and so a later run cannot skip the test. */
const UNCACHED_TESTS = onEntry('(m *M) before(', '*testlog = ""');

const HTTP = [
  request('(sh serverHandler) ServeHTTP(', true),
  request('(f HandlerFunc) ServeHTTP('),
  onEntry('(mux *ServeMux) ServeHTTP(', 'defer pgsleuth.Pgsleuth.Request(false)(); pgsleuthRoute(mux, r)'),
  status(),
];

const PGX: readonly Edit[] = [
  withField('PgConn', 'pgsleuth net.Conn'),
  [/(\.BuildFrontend\(.*, )pgConn\.conn\)/g, '$1pgsleuthWriter{pgConn})'],
  [/\bpgConn\.conn\.Write\(/g, '(pgsleuthWriter{pgConn}).Write('],
  [/tlsConfig\.RootCAs = caCertPool/, '$&; pgsleuthKeepRoots(caCertPool, sslrootcert)'],
];
const pgx = (path: string): HookedPackage => ({
  path,
  library: 'pgx',
  isDriver: true,
  patches: [
    { edits: [...PGX, renamed('', 'connectOne')], files: ['packages/pgx.go', 'packages/pgx_newer.go'] },
    { edits: [...PGX, renamed('', 'connect')], files: ['packages/pgx.go', 'packages/pgx_older.go'] },
  ],
});

const PQ = [renamed('(c *Connector) ', 'open'), onEntry('(cn *conn) processParameterStatus(', 'cn.pgsleuthFollow(*r)')];

const chi = (path: string): HookedPackage => ({
  path,
  library: 'chi',
  patches: [
    {
      edits: [
        request('(mx *Mux) ServeHTTP('),
        before('(mx *Mux) routeHTTP(', 'h.ServeHTTP(w, r)', route('r', 'rctx.RoutePattern()')),
      ],
    },
  ],
});

export const PACKAGES: readonly HookedPackage[] = [
  {
    path: 'runtime',
    patches: [
      {
        edits: [withField('g', 'pgsleuth any'), [/newg\.gopc = callerpc/, '$&; newg.pgsleuth = callergp.pgsleuth']],
        files: ['packages/runtime.go'],
      },
    ],
  },
  {
    path: 'os',
    patches: [
      {
        edits: [onEntry('StartProcess(', 'attr = pgsleuthForChild(attr)')],
        files: ['packages/os.go', 'packages/os_json.go'],
      },
    ],
  },
  { path: 'fmt', patches: [{ edits: [], files: ['packages/fmt.go'] }] },
  { path: 'crypto/tls', library: 'crypto/tls', patches: [{ edits: [], files: ['core/'] }] },
  { path: 'database/sql', patches: [{ edits: [onEntry('Open(driverName', 'pgsleuth.Pgsleuth.Opened(driverName)')] }] },
  {
    path: 'testing',
    library: 'testing',
    atLeast: { edits: [UNCACHED_TESTS] },
    patches: [
      {
        edits: [
          UNCACHED_TESTS,
          onEntry('tRunner(t *T, fn func(t *T)', 'pgsleuthEnd := pgsleuthBegin(t, fn)'),
          before('tRunner(', 't.report()', 'pgsleuthEnd()'),
        ],
        files: ['packages/testing.go'],
      },
    ],
  },
  {
    path: 'net/http',
    library: 'net/http',
    // Go 1.27 moved HTTP/2 to a package of its own.
    patches: [[...HTTP, status('http2checkWriteHeaderCode')], HTTP].map((edits) => ({
      edits,
      files: ['packages/http.go'],
    })),
  },
  { path: 'net/http/internal/http2', patches: [{ edits: [status()] }] },
  { path: 'net/http/httptest', patches: [{ edits: [status()] }] },

  pgx('github.com/jackc/pgx/v5/pgconn'),
  pgx('github.com/jackc/pgconn'),
  {
    path: 'github.com/lib/pq',
    library: 'lib/pq',
    isDriver: true,
    patches: [
      { edits: [...PQ, [/^type Config struct/m, '$&']], files: ['packages/pq.go', 'packages/pq_newer.go'] },
      { edits: PQ, files: ['packages/pq.go', 'packages/pq_older.go'] },
    ],
  },
  {
    path: 'gorm.io/gorm',
    library: 'GORM',
    patches: [
      {
        edits: [before('(p *processor) Execute(', 'for _, f := range p.fns', 'pgsleuthDescribe(db, stmt.Schema)')],
        files: ['packages/gorm.go'],
      },
    ],
  },
  chi('github.com/go-chi/chi'),
  chi('github.com/go-chi/chi/v5'),
  {
    path: 'github.com/gin-gonic/gin',
    library: 'Gin',
    patches: [
      {
        edits: [
          request('(engine *Engine) ServeHTTP('),
          before('(engine *Engine) handleHTTPRequest(', 'c.Next()', route('c.Request', 'c.fullPath')),
        ],
      },
    ],
  },
  {
    path: 'github.com/gorilla/mux',
    library: 'gorilla/mux',
    patches: [
      {
        edits: [
          request('(r *Router) ServeHTTP('),
          before(
            '(r *Router) ServeHTTP(',
            'handler.ServeHTTP(w, req)',
            `if match.Route != nil { pattern, _ := match.Route.GetPathTemplate(); ${route('req', 'pattern')} }`,
          ),
        ],
      },
    ],
  },
  {
    path: 'github.com/labstack/echo/v4',
    library: 'Echo',
    patches: [
      {
        edits: [
          request('(e *Echo) ServeHTTP('),
          [/e\.findRouter\(r\.Host\)\.Find\(.*\)/g, `$&; ${route('r', 'c.Path()')}`],
        ],
      },
    ],
  },
];

/** Postgres drivers that have no hook. */
export const OTHER_DRIVERS = /^github\.com\/(?:uptrace\/bun\/driver\/pgdriver|go-pg\/pg(?:\/v\d+)?)$/;
