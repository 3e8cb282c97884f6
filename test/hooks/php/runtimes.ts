// Installs the newest PHP from conda-forge, and newer libraries from Debian 13, beside those of the system.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installOnce, tool } from '../../corpus/install.js';

const here = import.meta.dirname;
const NEWER = join(here, '.cache', 'newer');
const LIBRARIES = `php-laravel-framework php-doctrine-orm php-symfony-framework-bundle php-symfony-messenger php-twig
  phpunit`.split(/\s+/);

/** Unpacks the libraries and all that they need. apt keeps its state in the same folder, so the system is left as it is. */
async function unpackLibraries() {
  for (const folder of ['lists/partial', 'parts']) mkdirSync(join(NEWER, folder), { recursive: true });
  const mirrors = await tool(NEWER, 'apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian']);
  const source = `[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${mirrors.stdout.split(/\s/)[0]} trixie main`;
  writeFileSync(join(NEWER, 'sources.list'), `deb ${source}\n`);
  writeFileSync(join(NEWER, 'status'), '');
  const settings = [
    `Dir::Etc::sourcelist=${NEWER}/sources.list`,
    `Dir::Etc::sourceparts=${NEWER}/parts`,
    `Dir::State::lists=${NEWER}/lists`,
    `Dir::State::status=${NEWER}/status`,
    `Dir::Cache=${NEWER}/lists`,
  ];
  const apt = (...args) => tool(NEWER, 'apt-get', [...settings.flatMap((setting) => ['-o', setting]), ...args]);
  await apt('update', '--error-on=any');
  const plan = await apt('install', '--simulate', '--no-install-recommends', ...LIBRARIES);
  await apt('download', ...plan.stdout.match(/(?<=^Inst )php(?:-|unit)\S*(?= .*\[all\])/gm));
  const packages = readdirSync(NEWER).filter((file) => file.endsWith('.deb'));
  await tool(NEWER, 'sh', ['-ec', 'for file; do dpkg-deb --extract "$file" .; rm "$file"; done', 'sh', ...packages]);
  // Their autoloaders name each other by absolute paths.
  const relocate = `s|'/usr/share/php/|'${NEWER}/usr/share/php/|g`;
  await tool(NEWER, 'find', ['usr', '-type', 'f', '-iname', 'autoload.php', '-exec', 'sed', '-i', relocate, '{}', '+']);
  rmSync(join(NEWER, 'lists'), { recursive: true });
}

const system = async () => ({ php: 'php', phpunit: '/usr/bin/phpunit', libraries: '/usr/share/php' });

async function newer() {
  const [prefix, libraries] = [join(NEWER, 'php'), join(NEWER, 'usr/share/php')];
  await installOnce(here, ['runtimes.ts'], '.cache/newer', async () => {
    rmSync(NEWER, { recursive: true, force: true });
    mkdirSync(NEWER, { recursive: true });
    const create = ['create', '-q', '-y', '-p', prefix, '-c', 'conda-forge', 'php=8.5'];
    await Promise.all([tool(here, 'micromamba', create), unpackLibraries()]);
    // The libraries are older than this PHP, which deprecates some of what they do.
    writeFileSync(
      join(prefix, 'lib/php.ini'),
      `include_path = ".:${libraries}"\nerror_reporting = E_ALL & ~E_DEPRECATED\n`,
    );
  });
  return { php: join(prefix, 'bin/php'), phpunit: join(NEWER, 'usr/bin/phpunit'), libraries };
}

/** The newer libraries are Laravel 10, Doctrine ORM 3, DBAL 4, Symfony 6.4 and PHPUnit 11. */
export const RUNTIMES = [
  ["the system's PHP", system],
  ['PHP 8.5 and newer libraries', newer],
];
