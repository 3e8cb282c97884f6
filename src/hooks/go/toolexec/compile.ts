// Compiles changed copies of a package's files. They are written to the build's temporary folder, which Go removes.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Edit, type HookedPackage, isKnownGo, type Patch } from './patches.js';

/** The text by which the archive of a package shows that it has its part of the hook. */
export const stampOf = (path: string) => `pgsleuth hooked <${path}>`;

export const valueAfter = (flag: string, args: readonly string[]) =>
  (args.includes(flag) && args[args.indexOf(flag) + 1]) || '';

/** The files that the edits change, with their new text. Nothing if an edit finds no place. */
export function applyEdits(sources: ReadonlyMap<string, string>, edits: readonly Edit[]) {
  const changed = new Map<string, string>();
  for (const [pattern, replacement] of edits) {
    const [file, text] = [...new Map([...sources, ...changed])].find(([, each]) => each.search(pattern) >= 0) ?? [];
    if (file === undefined || text === undefined) return undefined;
    changed.set(file, text.replace(pattern, replacement));
  }
  for (const [file, text] of changed)
    if (text.includes('pgsleuth.Pgsleuth.'))
      changed.set(file, text.replace(/^package \w+/m, '$&; import pgsleuth "fmt"'));
  return changed;
}

/** The hook's own files for a patch. */
export const filesOf = (hook: string, { files = [] }: Patch) =>
  files.flatMap((name) =>
    name.endsWith('/') ? readdirSync(join(hook, name)).map((it) => join(hook, name, it)) : join(hook, name),
  );

/** The compiler's arguments for each patch that fits the package's source, the best first. */
export function* patchedArguments(hook: string, hooked: HookedPackage, args: readonly string[]): Generator<string[]> {
  const files = args.filter((arg, at) => arg.endsWith('.go') && !arg.startsWith('-') && args[at - 1] !== '-p');
  const sources = new Map(files.map((file) => [file, readFileSync(file, 'utf8')]));
  const packageName = basename(hooked.path.replace(/\/v\d+$/, ''));

  // The compiler leaves this folder out of the names that it records, so equal builds stay equal.
  function write(name: string, text: string): string {
    const copy = join(dirname(valueAfter('-o', args)), `pgsleuth_${basename(name)}`);
    writeFileSync(copy, text);
    return copy;
  }

  const patches = isKnownGo(valueAfter('-goversion', args)) ? hooked.patches : [];
  for (const patch of [...patches, hooked.atLeast ?? []].flat()) {
    const changed = applyEdits(sources, patch.edits);
    if (!changed) continue;
    const added = filesOf(hook, patch).map((file) => write(`added_${basename(file)}`, readFileSync(file, 'utf8')));
    if (patch !== hooked.atLeast)
      added.push(write('stamp.go', `package ${packageName}\nvar pgsleuthStamp = "${stampOf(hooked.path)}"\n`));
    const own = args.map((arg) =>
      changed.has(arg) ? write(arg, `//line ${resolve(arg)}:1:1\n${changed.get(arg)}`) : arg,
    );
    yield [...own, ...added];
  }
}
