import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cureFor } from '../../../src/cures/cure.js';
import { Project } from '../../../src/edits/project.js';
import { loadGrammars } from '../../../src/edits/syntax.js';
import { loop } from '../../cures/findings.js';
import { after, before } from '../../edits/marked.js';
import { edited, folderWith } from '../../edits/support.js';
import { pgsleuth, succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';

const SCHEMA = `
  CREATE TABLE bands (id int PRIMARY KEY, name text);
  CREATE TABLE studios (id int PRIMARY KEY, name text UNIQUE);
  CREATE TABLE songs (id int PRIMARY KEY, title text, live boolean, band_id int REFERENCES bands, studio_id int REFERENCES studios);
  CREATE TABLE band_studio (band_id int REFERENCES bands, studio_id int REFERENCES studios, PRIMARY KEY (band_id, studio_id));
  CREATE INDEX ON songs (band_id);
  INSERT INTO bands SELECT i, 'band ' || i FROM generate_series(1, 8) i;
  INSERT INTO studios SELECT i, 'studio ' || i FROM generate_series(51, 63) i;
  INSERT INTO songs SELECT 100 + i, 'song ' || i, i % 3 = 0, 1 + i * 3 % 8, 51 + i * 5 % 13 FROM generate_series(1, 48) i;
  INSERT INTO band_studio SELECT DISTINCT band_id, studio_id FROM songs`;

const model = (name, body) => ({
  [`app/${name}.php`]: `<?php\nnamespace App;\n\nclass ${name} extends \\Illuminate\\Database\\Eloquent\\Model\n{\n${body}\n}\n`,
});
const config = (name, value) => ({ [`config/${name}.php`]: `<?php\nreturn ${value};\n` });

const SONGS_OF_BAND = '@foreach ($band->songs as $song)\n{{ $song->studio->name }}\n@endforeach\n';

const LARAVEL = {
  ...config(
    'app',
    `['providers' => [Illuminate\\Database\\DatabaseServiceProvider::class, Illuminate\\Filesystem\\FilesystemServiceProvider::class,
      Illuminate\\Pagination\\PaginationServiceProvider::class, Illuminate\\View\\ViewServiceProvider::class,
      Illuminate\\Translation\\TranslationServiceProvider::class], 'locale' => 'en', 'fallback_locale' => 'en']`,
  ),
  ...config('database', "['default' => 'main', 'connections' => ['main' => ['url' => env('APP_URL')]]]"),
  ...config('logging', "['default' => 'errorlog', 'channels' => ['errorlog' => ['driver' => 'errorlog']]]"),
  ...config('view', "['paths' => [resource_path('views')], 'compiled' => storage_path('views')]"),
  ...model('Studio', ''),
  ...model('Song', 'public function studio() { return $this->belongsTo(Studio::class); }'),
  ...model(
    'Band',
    `public function songs() { return $this->hasMany(Song::class)->orderBy('id'); }
     public function liveSongs() { return $this->songs()->where('live', true); }
     public function firstSongs() { return $this->songs()->limit(2); }
     public function studiosByName() { return $this->studios()->orderBy('name'); }
     public function studios() { return $this->belongsToMany(Studio::class); }`,
  ),
  'app/SongResource.php': `<?php
namespace App;

class SongResource extends \\Illuminate\\Http\\Resources\\Json\\JsonResource
{
    public function toArray($request)
    {
        return ['title' => $this->title, 'studio' => $this->studio->name];
    }
}
`,
  'resources/views/songs.blade.php': '@foreach ($songs as $song)\n{{ $song->studio->name }}\n@endforeach\n',
  'resources/views/band.blade.php': SONGS_OF_BAND,
  'resources/views/loaded.blade.php': SONGS_OF_BAND,
  'app/BandController.php': `<?php
namespace App;

class BandController
{
    public function index()
    {
        return view('songs', ['songs' => Song::«with('studio')->get»‹all›()]);
    }

    public function page()
    {
        return SongResource::collection(Song::orderBy('id')->«with('studio')->»paginate(10));
    }

    public function nested()
    {
        $bands = Band::orderBy('id')->«with('songs.studio')->»get();
        return $bands->map(function ($band) {
            return $band->songs->map(fn ($song) => $song->studio->name);
        });
    }

    public function narrowed()
    {
        $bands = Band::with(['songs' => fn ($query) => $query->where('live', false)«, 'songs.studio'»])->orderBy('id')->get();
        return $bands->map(fn ($band) => $band->songs->map(fn ($song) => $song->studio->name));
    }

    public function live()
    {
        $bands = Band::orderBy('id')->«with('liveSongs')->»get();
        return $bands->map(fn ($band) => $band->liveSongs->pluck('title'));
    }

    public function studios()
    {
        $bands = Band::orderBy('id')->«with('studios')->»get();
        return $bands->map(fn ($band) => $band->studios->pluck('name')->sort()->values());
    }

    public function named()
    {
        $bands = Band::orderBy('id')->«with('studiosByName')->»get();
        return $bands->map(fn ($band) => $band->studiosByName->pluck('id'));
    }

    public function chunks()
    {
        $names = [];
        Song::«with('studio')->»chunkById(20, function ($songs) use (&$names) {
            foreach ($songs as $song) {
                $names[] = $song->studio->name;
            }
        });
        return $names;
    }

    public function streamed()
    {
        $songs = Song::«with('studio')->»lazyById(20);
        foreach ($songs as $song) {
            $names[] = $song->studio->name;
        }
        return $names;
    }

    public function counted()
    {
        $bands = Band::orderBy('id')->«withCount('liveSongs')->»get();
        return $bands->map(fn ($band) => $band->‹liveSongs()->count()›«live_songs_count»);
    }

    public function asked()
    {
        $bands = Band::orderBy('id')->«withExists('songs')->»get();
        return $bands->map(fn ($band) => $band->‹songs()->exists()›«songs_exists»);
    }

    public function bound(Band $band)
    {
        $songs = $band->songs«->loadMissing('studio')»;
        return $songs->map(fn ($song) => $song->studio->name);
    }

    public function shown(Band $band)
    {
        «$band->songs->loadMissing('studio');
        »return view('band', compact('band'));
    }

    public function loaded(Band $band)
    {
        $band->load('songs'«, 'songs.studio'»);
        return view('loaded', compact('band'));
    }

    public function whole()
    {
        $songs = Song::orderBy('id')->get();
        $songs->filter(fn ($song) => $song->live && $song->studio);
        return $songs;
    }

    public function limited()
    {
        $bands = Band::orderBy('id')->get();
        return $bands->map(fn ($band) => $band->firstSongs->pluck('title'));
    }

    public function bypassed()
    {
        $bands = Band::with('songs')->orderBy('id')->get();
        return $bands->map(fn ($band) => $band->songs()->count());
    }
}
`,
};

test("fix applies Eloquent's hints, and leaves those that could change an answer", async () => {
  const options = { cwd: folderWith(before(LARAVEL)), env: { APP_URL: await createDatabase(SCHEMA) } };
  cpSync(join(import.meta.dirname, 'laravel'), options.cwd, { recursive: true });
  const answers = await succeed('php', ['get.php'], options);
  expect(answers.stderr).toBe('');
  const { stdout, stderr } = await pgsleuth(['fix', '--', 'php', 'get.php'], options);
  for (const [path, text] of Object.entries(after(LARAVEL)))
    expect(readFileSync(join(options.cwd, path), 'utf8'), stdout + stderr).toBe(text);
  const said = stdout.replace(/\s+/g, ' ');
  for (const words of ['written out whole', 'firstSongs has a limit', '$band->songs->count()', ', 3 left.'])
    expect(said).toContain(words);
  expect(await succeed('php', ['get.php'], options)).toEqual(answers);
});

const DOCTRINE = {
  'list.php': `<?php
namespace App;

use Doctrine\\ORM\\Mapping as ORM;

require 'Doctrine/ORM/autoload.php';
require 'Symfony/Component/Cache/autoload.php';

#[ORM\\Entity, ORM\\Table(name: 'studios')]
class Studio
{
    #[ORM\\Id, ORM\\Column] public int $id;
    #[ORM\\Column] public string $name;
}

#[ORM\\Entity, ORM\\Table(name: 'bands')]
class Band
{
    #[ORM\\Id, ORM\\Column] public int $id;
    #[ORM\\OneToMany(targetEntity: Song::class, mappedBy: 'band'), ORM\\OrderBy(['id' => 'ASC'])] public $songs;
}

#[ORM\\Entity, ORM\\Table(name: 'songs')]
class Song
{
    #[ORM\\Id, ORM\\Column] public int $id;
    #[ORM\\ManyToOne(inversedBy: 'songs')] public Band $band;
    #[ORM\\ManyToOne] public Studio $studio;
}

$config = \\Doctrine\\ORM\\ORMSetup::createAttributeMetadataConfiguration([], true);
$config->setAutoGenerateProxyClasses(\\Doctrine\\Common\\Proxy\\AbstractProxyFactory::AUTOGENERATE_EVAL);
$entityManager = new \\Doctrine\\ORM\\EntityManager(\\Doctrine\\DBAL\\DriverManager::getConnection(['url' => getenv('APP_URL')]), $config);

$songs = $entityManager->getRepository(Song::class)->createQueryBuilder('s')->orderBy('s.id')->getQuery()->getResult();
foreach ($songs as $song) {
    echo $song->studio->name, "\\n";
}
$entityManager->clear();

$bands = $entityManager->createQuery('SELECT b FROM App\\Band b ORDER BY b.id')->getResult();
foreach ($bands as $band) {
    echo implode(',', array_column($band->songs->toArray(), 'id')), "\\n";
}
$entityManager->clear();

$parents = $entityManager->getRepository(Band::class)->findBy([], ['id' => 'DESC'], 5);
// PASTE
foreach ($parents as $band) {
    echo implode(',', array_column($band->songs->toArray(), 'id')), "\\n";
}
`,
};

test("Doctrine's fetch joins end their loops, as edits and as the fragment for a page", async () => {
  const options = { cwd: folderWith(DOCTRINE), env: { APP_URL: await createDatabase(SCHEMA) } };
  async function check() {
    const { stdout } = await pgsleuth(['check', '--json', 'report.json', '--', 'php', 'list.php'], options);
    const { findings } = JSON.parse(readFileSync(join(options.cwd, 'report.json'), 'utf8'));
    const loops = findings.filter(({ rule }) => rule === 'n-plus-one');
    return { stdout, cures: loops.flatMap(({ sites }) => sites.map(({ cure }) => cure)) };
  }
  const { stdout, cures } = await check();
  expect(cures.map(({ safety }) => safety).sort()).toEqual(['advice', 'review', 'review']);
  const [second] = cures.find(({ safety }) => safety === 'advice').options;
  await loadGrammars(['php']);
  const files = edited(
    cures.flatMap(({ edits }) => edits),
    Project.at(options.cwd),
  );
  writeFileSync(join(options.cwd, 'list.php'), files['list.php'].split('// PASTE').join(second.code));
  expect(stdout).toContain('studio 56');
  expect(await check()).toEqual({ stdout, cures: [] });
});

/** The code of a cure's option, for a loop whose names are guessed. */
const fragment = (orm, form, link, sql, option = 0) => cureFor(loop(orm, form, link, { sql })).options.at(option).code;

test("Eloquent's other fragments run as they are", async () => {
  const code = (...given) => fragment('eloquent', ...given);
  const script = `<?php
    require 'Illuminate/autoload.php';
    class Song extends Illuminate\\Database\\Eloquent\\Model { public $timestamps = false; }
    $capsule = new Illuminate\\Database\\Capsule\\Manager();
    $capsule->addConnection(['url' => getenv('APP_URL')]);
    $capsule->bootEloquent();
    [$keys, $title] = [[1, 2], 'new'];
    $rows = [['id' => 1, 'band_id' => 1, 'title' => 'old']];
    ${code('insert', 'bands.id>songs.band_id')}
    ${code('update', 'bands.id>songs.band_id', 'UPDATE songs SET title = $2 WHERE band_id = $1')}
    ${code('count', 'bands.id>songs.band_id', undefined, -1)}
    ${code('exists', 'bands.id>songs.band_id', 'SELECT 1 FROM songs WHERE band_id = $1', -1)}
    ${code('no-lineage', '>songs.band_id')}
    ${code('delete', 'bands.id>songs.band_id')}
    echo json_encode([$counts[1], $counts[2], $found->sort()->values(), $rows->countBy('title'), Song::count()]);`;
  const options = { cwd: folderWith({ 'run.php': script }), env: { APP_URL: await createDatabase(SCHEMA) } };
  expect((await succeed('php', ['run.php'], options)).stdout).toBe('[7,6,[1,2],{"new":13},36]');
});

test("Doctrine's other fragments run as they are", async () => {
  // A guessed class has no namespace.
  const [setup] = DOCTRINE['list.php'].replace('namespace App;', '').split('$songs = ');
  const code = (...given) => fragment('doctrine', ...given);
  const script = `${setup}
    $parents = $entityManager->getRepository(Band::class)->findBy(['id' => [1, 2]]);
    ${code('count', 'bands.id>songs.band_id')}
    $counts = array_column($rows, 'total');
    ${code('exists', 'bands.id>songs.band_id', 'SELECT 1 FROM songs WHERE band_id = $1')}
    $found = count($rows);
    [$keys, $name] = [[51], 'new'];
    ${code('update', 'songs.studio_id>studios.id', 'UPDATE studios SET name = $2 WHERE id = $1')}
    ${code('no-lineage', '>studios.id')}
    $keys = [101, 102];
    ${code('delete', '>songs.id')}
    echo json_encode([$counts, $found, $rows[0]->name, $entityManager->getRepository(Song::class)->count([])]);`;
  const options = { cwd: folderWith({ 'run.php': script }), env: { APP_URL: await createDatabase(SCHEMA) } };
  expect((await succeed('php', ['run.php'], options)).stdout).toBe('[[6,6],2,"new",46]');
});
