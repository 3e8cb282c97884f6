import { createInterface } from 'node:readline';

/** The program's side of the runner's protocol (see program.ts). `run(work, url)` sets up, runs and closes one case. */
export async function serveCases(cases, run) {
  async function attempt(name, url) {
    try {
      if (!Object.hasOwn(cases, name)) throw new Error(`no case ${name}; there are ${Object.keys(cases).join(', ')}`);
      if (!url) throw new Error('set DATABASE_URL to an empty database');
      await run(cases[name], url);
      console.log('done');
      return true;
    } catch (error) {
      console.error(error);
      console.log(`failed: ${error.message.replace(/\s+/g, ' ')}`);
      return false;
    }
  }

  if (process.argv[2]) {
    process.exitCode = (await attempt(process.argv[2], process.env.DATABASE_URL)) ? 0 : 1;
    return;
  }
  for await (const line of createInterface({ input: process.stdin })) await attempt(...line.split('\t'));
}

/** `[make(1), ..., make(count)]`. */
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

/** Awaits `work` for one item after another, as a `for` loop does, and gives the results. */
export async function inTurn(items, work) {
  const results = [];
  for (const item of items) results.push(await work(item));
  return results;
}

export const distinct = (values) => new Set(values).size;
export const sum = (values) => values.reduce((total, value) => total + Number(value), 0);
