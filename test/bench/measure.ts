import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, succeed } from '../support/cli.js';

/** How often each measurement is repeated. */
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 11);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

const figure = (value) => (value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(3));

/** The median, and half the range as a share of it. */
export function summary(values) {
  const spread = (Math.max(...values) - Math.min(...values)) / 2 / median(values);
  return `${figure(median(values))} ±${Math.round(100 * spread)}%`;
}

/** The median of the ratios within each round, which a slow spell of the machine disturbs least. */
export const ratio = (values, others) => median(values.map((value, round) => value / others[round])).toFixed(2);

export const print = (...cells) => process.stdout.write(`| ${cells.join(' | ')} |\n`);

export function heading(...cells) {
  process.stdout.write('\n');
  print(...cells);
  print(...cells.map(() => '---'));
}

/** Measures each in turn, round after round, starting one further on each time. One round before them warms up. */
export async function interleaved(subjects, measure) {
  const entries = Object.entries(subjects);
  const results = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = 0; round <= ROUNDS; round++) {
    for (const at of entries.keys()) {
      const [name, subject] = entries[(at + round) % entries.length];
      const value = await measure(subject);
      if (round > 0) results[name].push(value);
    }
  }
  return results;
}

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The CPU seconds that a process has used so far: on its main thread, and on all others. */
export function cpuOf({ child: { pid } }) {
  const used = { main: 0, others: 0 };
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    const nanoseconds = Number.parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10);
    used[thread === String(pid) ? 'main' : 'others'] += nanoseconds / 1e9;
  }
  return used;
}

export function script(text) {
  const file = join(scratch(), 'script.sql');
  writeFileSync(file, text);
  return file;
}

export async function pgbench(url, args) {
  const { stdout: output } = await succeed('pgbench', ['-n', ...args, url]);
  return { rate: Number(/^tps = ([\d.]+)/m.exec(output)[1]), count: Number(/processed: (\d+)/.exec(output)[1]) };
}
