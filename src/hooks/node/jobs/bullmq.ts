// BullMQ. A job is named by its queue: an app may put values into the names of single jobs.
import { type Callable, exportedPrototype, field, onAssign, replace } from '../intercept.js';
import { type Library, modulesOf } from '../library.js';
import { asJob } from '../units.js';

const PART = 'BullMQ';

const asQueuesJob = (process: Callable): Callable => asJob(PART, ([job]) => String(field(job, 'queueName')), process);

export const bullmq: Library = {
  name: PART,
  modules: modulesOf('bullmq', '>=5 <7', {
    'dist/(cjs|esm)/classes/worker': (module) =>
      replace(exportedPrototype(module, 'Worker'), ['callProcessJob'], asQueuesJob),
    // A sandboxed processor runs in a process or a thread of its own.
    'dist/(cjs|esm)/classes/child-processor': (module) =>
      onAssign<object>(PART, exportedPrototype(module, 'ChildProcessor'), 'processor', (child) =>
        replace(child, ['processor'], asQueuesJob),
      ),
  }),
};
