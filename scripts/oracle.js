// Judges captures that were recorded with hooks twice, with their context and without, and says how close the wire
// alone comes. The hooks know each request and line, so this gives right answers on any app at no cost in labels.
// Usage, after a build: node scripts/oracle.js [--verbose] CAPTURE...
import { parseArgs } from 'node:util';
import { readCapture } from '../dist/capture/reader.js';
import { Collector } from '../dist/engine/collector.js';
import { loadParser } from '../dist/sql/shape.js';

function stop(message) {
  console.error(message);
  process.exit(2);
}

const USAGE = 'Usage: npm run oracle -- [--verbose] CAPTURE...';
const { values, positionals } = parseArgs({
  options: { verbose: { type: 'boolean' } },
  allowPositionals: true,
  strict: false,
});
if (positionals.length === 0 || Object.keys(values).some((name) => name !== 'verbose')) stop(USAGE);

/** The findings on a capture, as it is and with its context stripped. */
async function judgeTwice(file) {
  const [hooked, bare] = [0, 1].map(() => new Collector({ rules: {}, ignore: [], appCode: [], rttMs: 1 }));
  let spoke = false;
  const sink = {
    execution(execution) {
      spoke ||= execution.context !== undefined;
      bare.execution({ ...execution, context: undefined });
      hooked.execution(execution);
    },
    event: (event) => [hooked, bare].map((collector) => collector.event(event)),
  };
  await readCapture(file, sink, new WeakMap(), () => {}).catch((error) => stop(`${file}: ${error.message}`));
  if (!spoke) stop(`${file} has no context. Record it with hooks: pgsleuth check --record FILE -- COMMAND`);
  return [hooked, bare].map((collector) => collector.report([]).findings);
}

const statementOf = ({ evidence }) => evidence.chain.at(-1).shapeId;

function compare(hooked, bare) {
  const wanted = hooked.filter(({ confidence, origin }) => confidence === 'high' && origin === 'app');
  const byId = (findings) => new Map(findings.map((it) => [it.id, it]));
  const [truth, found] = [byId(hooked), byId(bare)];
  const others = bare.filter(({ id }) => !truth.has(id));
  const outcome = (it) =>
    found.has(it.id)
      ? `same id, ${found.get(it.id).confidence}`
      : others.some((other) => statementOf(other) === statementOf(it))
        ? 'another id'
        : 'missed';
  const among = (name) => [name, wanted.filter((it) => outcome(it) === name)];
  const only = (confidence) => [`only the wire's, ${confidence}`, others.filter((it) => it.confidence === confidence)];
  const outcomes = ['same id, high', 'same id, medium', 'another id', 'missed'].map(among);
  return { wanted, groups: [...outcomes, only('high'), only('medium')] };
}

await loadParser();
for (const file of positionals) {
  const { wanted, groups } = compare(...(await judgeTwice(file)));
  console.log(`${file}: ${wanted.length} high findings in the app's code with hooks. From the wire alone:`);
  for (const [name, findings] of groups) {
    console.log(`${String(findings.length).padStart(6)}  ${name}`);
    for (const { rule, table, title, statements } of values.verbose && name !== 'same id, high' ? findings : [])
      console.log(`          ${rule} on ${table}, ${statements} statements: ${title}`);
  }
}
