// Go runs this in place of its compiler and linker, by -toolexec. Whatever goes wrong here, the tool runs as Go meant it to.
// The arguments are: how many words the user's own -toolexec has, those words, the tool, and the tool's arguments.
import { type SpawnSyncReturns, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { patchedArguments } from './compile.js';
import { linkArguments } from './link.js';
import { isKnownGo, PACKAGES } from './patches.js';

const [, script = '', count, ...words] = process.argv;
const hook = dirname(script);
const command = words.slice(0, Number(count) + 1);
const args = words.slice(command.length);

function run(given: readonly string[]): SpawnSyncReturns<Buffer> {
  return spawnSync(command[0] ?? '', [...command.slice(1), ...given], { maxBuffer: Number.POSITIVE_INFINITY });
}

function fingerprint(): string {
  const hash = createHash('sha256').update(readFileSync(script));
  for (const folder of ['core', 'packages'])
    for (const file of readdirSync(join(hook, folder)).sort()) hash.update(readFileSync(join(hook, folder, file)));
  return hash.digest('hex').slice(0, 16);
}

/**
 * A tool's version is part of each key of Go's build cache. With the hook's fingerprint in it, builds with and without
 * the hook never mix, and each run reuses the last one's. Go asks for it in every build, so this is also where to note an
 * unknown Go.
 */
function withFingerprint(result: SpawnSyncReturns<Buffer>): SpawnSyncReturns<Buffer> {
  const line = result.stdout.toString().trim();
  const version = line.split(' ')[2] ?? '';
  const notes = process.env.PGSLEUTH_HOOK_NOTES;
  const note = { runtime: 'go', kind: 'stepped-aside', detail: `${version.replace(/^go/, 'Go ')} is not known` };
  try {
    if (notes && result.status === 0 && !isKnownGo(version)) appendFileSync(notes, `${JSON.stringify(note)}\n`);
  } catch {
    // The run may be over.
  }
  return { ...result, stdout: Buffer.from(`${line}+pgsleuth.${fingerprint()}\n`) };
}

function runWithHook(): SpawnSyncReturns<Buffer> | undefined {
  if (args[0] === '-V=full') return withFingerprint(run(args));
  if (basename(command.at(-1) ?? '') === 'link') return run(linkArguments(args));
  // A package that is compiled for a test is named as in "net/http [example.com/app.test]".
  const hooked = PACKAGES.find(({ path }) => path === process.env.TOOLEXEC_IMPORTPATH?.split(' ')[0]);
  for (const patched of hooked ? patchedArguments(hook, hooked, args) : []) {
    const result = run(patched);
    if (result.status === 0) return result;
  }
  return undefined;
}

let result: SpawnSyncReturns<Buffer>;
try {
  result = runWithHook() ?? run(args);
} catch {
  result = run(args);
}
process.stdout.write(result.stdout ?? '');
process.stderr.write(result.stderr ?? `${result.error?.message}\n`);
process.exitCode = result.status ?? 1;
