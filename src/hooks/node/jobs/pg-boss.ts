// pg-boss. Each call of a worker's handler is a job, although it may be given a batch.
import { type Callable, exportedPrototype, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { asJob } from '../units.js';

const PART = 'pg-boss';
/** The names of the queues that pg-boss works on for itself begin so. */
const OWN_QUEUE = '__pgboss__';

type Work = (this: object, queue: unknown, ...rest: unknown[]) => unknown;

const withJobs = (work: Work): Work =>
  function (queue, ...rest) {
    const name = typeof queue === 'string' && !queue.startsWith(OWN_QUEUE) ? queue : undefined;
    const given = rest.map((it) => (typeof it === 'function' ? asJob(PART, () => name, it as Callable) : it));
    return work.call(this, queue, ...given);
  };

export const pgBoss: Library = {
  name: PART,
  modules: modulesOf('pg-boss', '>=9 <13', {
    '(src|dist)/manager': (module) => replace(exportedPrototype(module, 'default'), ['work'], withJobs),
  }),
};
