// Installs other versions of Ruby from conda-forge, and newer gems from Debian 13, beside those of the system.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { installOnce, tool } from '../../corpus/install.js';

const here = import.meta.dirname;
const NEWER = join(here, '.cache', 'trixie');
const GEMS = 'usr/share/rubygems-integration/all';

/** These are written in Ruby alone, and so run on any Ruby that is new enough. */
const NEWER_PACKAGES = `actionpack actionview activejob activemodel activerecord activesupport base64 concurrent
  connection-pool erubi globalid i18n loofah minitest mustermann rack rack-protection rack-session rack-test rackup
  rails-dom-testing rails-html-sanitizer railties redis-client sidekiq sinatra thor tilt tzinfo useragent zeitwerk`;

/** What the conformance program needs. */
const PROGRAM_GEMS = `activejob activemodel activerecord activesupport concurrent-ruby connection_pool globalid i18n
  mustermann rack rack-protection rack-session sinatra tzinfo`;

const words = (text: string) => text.split(/\s+/);

function fresh(folder: string) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
}

/** Unpacks the packages and the source of pg. apt keeps its state in the same folder, so the system is left as it is. */
const installNewerGems = () =>
  installOnce(here, ['runtimes.ts'], '.cache/trixie', async () => {
    fresh(NEWER);
    for (const folder of ['lists/partial', 'parts', 'pg']) mkdirSync(join(NEWER, folder), { recursive: true });
    const mirrors = await tool(NEWER, 'apt-get', ['indextargets', '--format', '$(REPO_URI)', 'Label: Debian']);
    const source = `[signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] ${words(mirrors.stdout)[0]} trixie main`;
    writeFileSync(join(NEWER, 'sources.list'), `deb ${source}\ndeb-src ${source}\n`);
    const settings = [
      `Dir::Etc::sourcelist=${NEWER}/sources.list`,
      `Dir::Etc::sourceparts=${NEWER}/parts`,
      `Dir::State::lists=${NEWER}/lists`,
      `Dir::Cache=${NEWER}/lists`,
    ];
    const apt = (...args) => tool(NEWER, 'apt-get', [...settings.flatMap((setting) => ['-o', setting]), ...args]);
    await apt('update', '--error-on=any');
    await apt('download', ...words(NEWER_PACKAGES).map((name) => `ruby-${name}`));
    await apt('source', '--download-only', 'ruby-pg');
    for (const file of readdirSync(NEWER)) {
      if (file.endsWith('.deb')) await tool(NEWER, 'dpkg-deb', ['--extract', file, '.']);
      if (file.includes('.orig.tar')) await tool(NEWER, 'tar', ['-xf', file, '-C', 'pg', '--strip-components=1']);
    }
    rmSync(join(NEWER, 'lists'), { recursive: true });
    // Rails's HTML sanitizer asks for a newer Nokogiri than the system has, and no test uses it.
    const sanitizer = `${GEMS}/specifications/rails-html-sanitizer-*`;
    await tool(NEWER, 'sh', ['-c', `sed -i /nokogiri/d ${sanitizer}`]);
  });

/** The variables that give the system's Ruby Rails 7.2, Rack 3, Sinatra 4 and Sidekiq 7. */
export async function newerGems() {
  await installNewerGems();
  // The empty entry stands for the usual folders.
  return { GEM_PATH: `${join(NEWER, GEMS)}:` };
}

/** The `lib` folders of those of these gems that are under `root`. */
function libraries(root: string, names: string) {
  const folder = join(root, GEMS, 'gems');
  return readdirSync(folder)
    .filter((gem) => words(names).includes(gem.replace(/-\d.*/, '')))
    .map((gem) => join(folder, gem, gem.startsWith('concurrent-ruby') ? 'lib/concurrent-ruby' : 'lib'));
}

/** Builds pg as a gem of this Ruby. That names the compiler which built it, and asks for slow optimisation. */
async function buildPg(ruby: string, home: string) {
  const version = /VERSION = '(.+)'/.exec(readFileSync(join(NEWER, 'pg/lib/pg/version.rb'), 'utf8'))[1];
  const lib = join(home, 'gems', `pg-${version}`, 'lib');
  cpSync(join(NEWER, 'pg/lib'), lib, { recursive: true });
  const configure = `[RbConfig::CONFIG, RbConfig::MAKEFILE_CONFIG].each do |config|
    config.update('CC' => +'gcc', 'CPP' => +'gcc -E', 'CFLAGS' => +'-fPIC')
  end
  load $0 = '${NEWER}/pg/ext/extconf.rb'`;
  await tool(lib, ruby, ['-e', configure]);
  await tool(lib, 'make', ['-s']);
  const specification = `Gem::Specification.new('pg', '${version}')`;
  writeFileSync(join(home, 'specifications', `pg-${version}.gemspec`), specification);
}

/** Gives the path of this version of Ruby, and the variables with which it finds pg and the other gems. */
export async function otherRuby(version: string) {
  await installNewerGems();
  const prefix = join(here, '.cache', `ruby-${version}`);
  const [ruby, home] = [join(prefix, 'bin', 'ruby'), join(prefix, 'lib/ruby/gems', `${version}.0`)];
  await installOnce(here, ['runtimes.ts'], `.cache/ruby-${version}`, async () => {
    rmSync(prefix, { recursive: true, force: true });
    await tool(here, 'micromamba', ['create', '-q', '-y', '-p', prefix, '-c', 'conda-forge', `ruby=${version}`]);
    await buildPg(ruby, home);
  });
  // Rails 7.2 needs Ruby 3.1.
  const gems = [...libraries(Number(version) < 3.1 ? '/' : NEWER, PROGRAM_GEMS), ...libraries(NEWER, 'tilt')];
  return { ruby, env: { RUBYLIB: gems.join(':'), GEM_PATH: home } };
}
