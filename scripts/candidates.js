// Prints every result that was weighed as the parent of a table's lookups, with its points, and marks the winners.
// Usage, after a build: node scripts/candidates.js CAPTURE TABLE

import { scoreOf, WEIGHTS } from '../dist/by-values/weights.js';
import { readCapture } from '../dist/capture/reader.js';
import { Analysis } from '../dist/engine/analysis.js';
import { Databases } from '../dist/executions/databases.js';
import { namesOf } from '../dist/rules/loop-occurrence.js';
import { loadParser } from '../dist/sql/shape.js';

const [capture, table] = process.argv.slice(2);
if (!table) {
  console.error('Usage: node scripts/candidates.js CAPTURE TABLE');
  process.exit(2);
}

// A reader such as `head` may go early.
process.stdout.on('error', () => process.exit());

const NAMES = new Map(Object.entries(WEIGHTS).map(([name, { reason }]) => [reason, name]));

function print(loop, outcome) {
  const { parent, executions, first, last, evidence } = loop;
  const source = parent ? `${namesOf(loop).title} from #${parent.first.sequence}` : 'no parent';
  const points = evidence.map((item) => `${NAMES.get(item.reason)} ${item.points.toFixed(1)}`).join(', ');
  const lookups = `${executions.length} lookups #${first.sequence}-${last.sequence}`;
  console.log(`${outcome.padEnd(6)} ${lookups}, ${source}: ${scoreOf(evidence).toFixed(1)} (${points})`);
}

const printed = new WeakSet();
function printWindow({ found }) {
  if (printed.has(found)) return;
  printed.add(found);
  const winners = new Set([...found.loops, ...found.repeats]);
  const all = [...new Set([...winners, ...found.candidates()])];
  const shown = all.filter(({ first, executions }) => first.binding.subject?.name === table && executions.length > 1);
  for (const loop of shown.sort((a, b) => a.first.sequence - b.first.sequence))
    print(loop, (winners.has(loop) && loop.confidence) || 'lost');
}
const analysis = new Analysis(printWindow, { keepsLosers: true });

await loadParser();
const databases = new Databases();
let sequence = 0;
const sink = {
  execution(execution) {
    databases.follow(execution);
    analysis.add(Object.assign(execution, { sequence: ++sequence, binding: databases.bind(execution) }));
  },
  event(event) {
    if (event.kind === 'catalog') databases.applySnapshot(event.database, event.snapshot);
    if (event.kind === 'disconnected') analysis.openUnits.disconnect(event.connection);
  },
};
await readCapture(capture, sink, new WeakMap(), () => {});
analysis.end();
