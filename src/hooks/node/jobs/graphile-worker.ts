// Graphile Worker. Each of its workers looks a job's task up in the list that it was made with.
import { type Callable, field, replaceExport } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { asJob } from '../units.js';

const PART = 'Graphile Worker';

type MakeWorker = (shared: unknown, options: { tasks: object }, ...rest: unknown[]) => unknown;

/** A Proxy, as the list may change while the worker runs. */
const asJobs = (tasks: object): object =>
  new Proxy(tasks, {
    get(list, name) {
      const task = field(list, name);
      const isTask = typeof task === 'function' && Object.getOwnPropertyDescriptor(list, name)?.writable;
      return isTask ? asJob(PART, () => String(name), task as Callable) : task;
    },
  });

export const graphileWorker: Library = {
  name: PART,
  modules: modulesOf('graphile-worker', '>=0.16 <0.19', {
    'dist/worker': (module) =>
      replaceExport<MakeWorker>(
        module,
        'makeNewWorker',
        (make) =>
          (shared, options, ...rest) =>
            make(shared, { ...options, tasks: asJobs(options.tasks) }, ...rest),
      ),
  }),
};
