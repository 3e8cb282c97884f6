import { makeStack, originOf } from '../../src/executions/origin.js';
import { SCHEMA } from '../support/library.js';
import { Simulation } from '../support/simulation.js';

export const LOOP = 'books.author_id -> authors.id';

/** Reads a frame such as `app.py:7 view loop callback`. The function is named after the line unless one is given. */
function frameOf(given) {
  const [place, name, ...flags] = (typeof given === 'number' ? `app.py:${given}` : given).split(' ');
  const [file, line] = place.split(':');
  return {
    file,
    line: Number(line),
    function: name ?? `at${line}`,
    ...Object.fromEntries(flags.map((it) => [it, true])),
  };
}

/** A statement with the frames that sent it, innermost first. */
export const from = (frames, statement, more) => ({
  ...statement,
  context: { stack: makeStack(String(frames), frames.map(frameOf), () => false), ...more },
});

/** The statements as a hook would describe them. Each text has a line of its own, unless `from` gave it one. */
export const within = (shared, statements) =>
  statements.map((it) => {
    const own = it.context ?? from([it.sql.length, 1], it).context;
    const context = { process: 'p', runtime: 'python', ...shared, ...own };
    return { ...it, context: { ...context, origin: originOf(context) } };
  });

export const request = (id, statements, more) =>
  within({ unit: { id: `p/${id}`, kind: 'request' }, route: 'GET /books', ...more }, statements);

export const inTest = (id, statements, more) =>
  within({ test: { id: `p/${id}`, name: `t${id}` }, ...more }, statements);

/** Each finding as `confidence title statements`, with its origin in front unless that is the app. */
export const titles = (statements, { schema = SCHEMA, ...options } = {}) =>
  new Simulation(schema)
    .run(statements, options)
    .majorFindings()
    .map((it) => `${it.origin === 'app' ? '' : `${it.origin} `}${it.confidence} ${it.title} ${it.statements}`)
    .sort();
