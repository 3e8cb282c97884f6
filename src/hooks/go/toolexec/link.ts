// Tells the program which of its packages have their part of the hook. Only here are all of them known, since Go's
// cache keeps most from being compiled again.
import { readFileSync } from 'node:fs';
import { stampOf, valueAfter } from './compile.js';
import { OTHER_DRIVERS, PACKAGES } from './patches.js';

/** The linker's arguments, with values for two variables of packages/os.go. */
export function linkArguments(args: readonly string[]): readonly string[] {
  const lines = readFileSync(valueAfter('-importcfg', args), 'utf8').matchAll(/^packagefile (\S+?)=(.*)$/gm);
  const archives = new Map([...lines].map(([, path = '', file = '']) => [path, file]));
  const libraries = PACKAGES.filter(({ path, library }) => library && archives.has(path));
  const unknown = libraries.filter(({ path }) => !readFileSync(archives.get(path) ?? '').includes(stampOf(path)));

  const drivers = libraries.filter(({ isDriver }) => isDriver);
  const hasOtherDriver = [...archives.keys()].some((path) => OTHER_DRIVERS.test(path));
  const leads = drivers.length > 0 && !drivers.some((it) => unknown.includes(it)) && !hasOtherDriver;
  const notes = unknown.map(({ library }) => `this version of ${library} is not known`);
  if (hasOtherDriver) notes.push('the drivers of Bun and go-pg are not known');
  return ['-X', `os.pgsleuthLeads=${leads}`, '-X', `os.PgsleuthUnknown=${notes.join(', and ')}`, ...args];
}
