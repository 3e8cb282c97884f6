import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { canBeNamed, type Loader, type LoaderSetup } from './hook-variables.js';

/** PHP expands `${…}` as it reads, so the first setting records the app's own prepended file for the hook to run. */
const iniFor = (prepend: string) => `pgsleuth.replaced[] = \${auto_prepend_file}\nauto_prepend_file = '${prepend}'\n`;

/** Writes what PHP needs to load the hook. If that cannot be done, PHP is judged from the wire. */
export function phpLoaders({ hooks, scratch, env }: LoaderSetup): Loader[] {
  const [prepend, folder] = [join(hooks, 'php', 'prepend.php'), join(scratch, 'php-ini')];
  if (!existsSync(prepend) || !canBeNamed(prepend) || !canBeNamed(folder)) return [];
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'pgsleuth.ini'), iniFor(prepend));
  } catch {
    return [];
  }
  // An empty entry stands for the folder that PHP scans while the variable is unset, where its extensions are enabled.
  // So the part brings its own delimiter, unless the user has turned scanning off with an empty value.
  const [part, separator] = env.PHP_INI_SCAN_DIR === '' ? [folder, delimiter] : [delimiter + folder, ''];
  return [{ name: 'PHP_INI_SCAN_DIR', part, separator, first: false }];
}
