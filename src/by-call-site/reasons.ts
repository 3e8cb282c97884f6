import type { Loop, Repeat } from '../loops/loop.js';
import type { Association } from '../parent/association.js';
import type { UnitKind } from '../units/unit-kind.js';

const UNITS: Readonly<Record<UnitKind, string>> = {
  request: 'one request',
  graphql: 'one GraphQL operation',
  job: 'one job',
  command: 'one command',
  test: 'one test',
  trace: 'one trace',
  scope: 'one scope',
  burst: 'one process',
};

const CONNECTIONS: Readonly<Record<Association['basis'], string>> = {
  'foreign-key': 'A declared foreign key connects the columns.',
  name: 'No foreign key is declared, but the names of the columns connect them.',
  'same-column': 'The keys are looked up in the column that they were read from.',
  order: 'Neither a foreign key nor a name connects the columns, only their values.',
};

/** Why a repeated statement is no loop. */
export const DISMISSALS = {
  driverBatch: "The driver sent these statements together as one batch, and waited for the server's answer once.",
  paging: 'It reads one page after another.',
  chunks: 'Each time it carried a list of keys or rows, as the chunks of a batch do.',
  polling: 'It polls: the app asked again until the answer changed, or slept between its questions.',
  retry: 'It is a retry: each attempt but the last failed or was rolled back.',
  oncePerBatch: 'It runs once for each page or chunk, and so once for many rows.',
  oncePerJob: 'It runs once for each job that the app takes from a queue with SKIP LOCKED.',
  separateCalls:
    "An installed package called the app's code anew each time, as it would for separate jobs or requests.",
  fewWrites: 'Two writes from one line are too few to report.',
  differentPaths: 'Each came from a different call path, so no loop in the code sent them.',
  noCallPath: 'The hook could not tell which line sent it, and no earlier result holds its keys.',
} as const;

export function reasonsFor(loop: Loop | Repeat, unit: UnitKind, isDoubted: boolean): string[] {
  const { executions, distinct, first } = loop;
  const values = distinct === 1 ? ', with the same values each time' : '';
  return [
    executions.length > 1 && `One call path sent this statement ${executions.length} times in ${UNITS[unit]}${values}.`,
    'parent' in loop && `The earlier result holds the ${executions.length > 1 ? 'keys' : 'key'}.`,
    'parent' in loop && CONNECTIONS[loop.association.basis],
    !('parent' in loop) && distinct > 1 && 'No earlier result clearly holds the keys, so no association is named.',
    first.context?.fromSession &&
      "The test's session held these rows already, so nothing was sent. In a fresh session each load is a query.",
    isDoubted && "An installed package called the app's code each time, so these may be separate jobs or requests.",
  ].filter((reason) => typeof reason === 'string');
}
