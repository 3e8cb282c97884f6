import { accessSync, constants, existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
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

/** Runs the next `php` on the PATH. In `php -S ADDRESS ROUTER`, it puts the hook's router in the place of the app's. */
const wrapperFor = (router: string) => `#!/bin/sh
php=$(IFS=:; set -f; for folder in $PATH; do
  [ "\${folder##*/}" != pgsleuth-php ] && [ -f "$folder/php" ] && [ -x "$folder/php" ] && echo "$folder/php" && break
done)
serves= isValue= script=
for word; do
  if [ -n "$isValue" ]; then isValue= script=; continue; fi
  case $word in
    -S) serves=yes isValue=yes ;;
    -[tdc]) isValue=yes ;;
    -*) script= ;;
    *) script=$word; [ -n "$serves" ] || break ;;
  esac
done
if [ -n "$serves" ] && [ -n "$script" ]; then
  export PGSLEUTH_PHP_ROUTER="$script"
  left=$#
  for word; do
    shift
    left=$((left - 1))
    [ $left -gt 0 ] || word='${router}'
    set -- "$@" "$word"
  done
fi
exec "\${php:?there is no php on the PATH}" "$@"
`;

/**
 * Before PHP 8.4, no setting loads a file ahead of the router script of `php -S`. So in a PHP project, a wrapper goes first
 * on the PATH. It is no loader, as hooks would make it the whole PATH of a child that has none.
 */
export function phpVariables({ hooks, scratch, env }: LoaderSetup): Record<string, string> {
  const [router, folder] = [join(hooks, 'php', 'router.php'), join(scratch, 'pgsleuth-php')];
  if (process.platform === 'win32' || !canBeNamed(router) || !canBeNamed(folder) || !existsSync(router)) return {};
  try {
    const isPhpProject = readdirSync('.').some((name) => /^composer\.json$|\.php$/.test(name));
    if (!isPhpProject || !env.PATH?.split(delimiter).some((each) => existsSync(join(each, 'php')))) return {};
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'php'), wrapperFor(router), { mode: 0o755 });
    // The folder may be mounted with noexec.
    accessSync(join(folder, 'php'), constants.X_OK);
    return { PATH: folder + delimiter + env.PATH };
  } catch {
    return {};
  }
}
