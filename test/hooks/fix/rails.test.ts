import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { after, before } from '../../edits/marked.js';
import { folderWith } from '../../edits/support.js';
import { pgsleuth, succeed } from '../../support/cli.js';
import { createDatabase } from '../../support/database.js';

const SCHEMA = `
  CREATE TABLE bands (id int PRIMARY KEY, name text);
  CREATE TABLE studios (id int PRIMARY KEY, name text);
  CREATE TABLE songs (id int PRIMARY KEY, title text, live boolean, band_id int REFERENCES bands, studio_id int REFERENCES studios);
  CREATE TABLE debts (id int PRIMARY KEY, pupil_id int REFERENCES bands, idol_id int REFERENCES bands);
  CREATE INDEX ON songs (band_id);
  CREATE INDEX ON debts (pupil_id);
  INSERT INTO bands SELECT i, 'band ' || i FROM generate_series(1, 8) i;
  INSERT INTO studios SELECT i, 'studio ' || i FROM generate_series(51, 63) i;
  INSERT INTO songs SELECT 100 + i, 'song ' || i, i % 3 = 0, 1 + i * 3 % 8, 51 + i * 5 % 13 FROM generate_series(1, 48) i;
  INSERT INTO debts SELECT 200 + i, 1 + i % 8, 1 + i * 3 % 7 FROM generate_series(1, 16) i`;

const FILES = {
  'app/models/all.rb': `class Band < ActiveRecord::Base
  has_many :songs, -> { order(:id) }
  has_many :live_songs, -> { where(live: true).order(:id) }, class_name: 'Song'
  has_many :debts, foreign_key: :pupil_id
  has_many :idols, through: :debts
end

class Song < ActiveRecord::Base
  belongs_to :band
  belongs_to :studio
end

class Debt < ActiveRecord::Base
  belongs_to :idol, class_name: 'Band'
end

class Studio < ActiveRecord::Base
end
`,
  'app/views/songs/index.html.erb': '<% @songs.each do |song| %>\n<%= song.studio.name %>\n<% end %>\n',
  'app/controllers/songs_controller.rb': `class SongsController < ActionController::Base
  def index
    @songs = Song.order(:id)«.preload(:studio)»
  end

  def nested
    bands = Band.order(:id)«.preload({ songs: :studio })»
    render json: bands.map { |band| band.songs.map { |song| song.studio.name } }
  end

  def deeper
    bands = Band.includes(:songs«, { songs: :studio }»).order(:id)
    render json: bands.map { |band| band.songs.map { |song| song.studio.name } }
  end

  def live
    render json: Band.order(:id)«.preload(:live_songs)».map { |band| band.live_songs.map(&:title) }
  end

  def idols
    render json: Band.order(:id)«.preload(:idols)».map { |band| band.idols.map(&:name).sort }
  end

  def counted
    render json: Band.includes(:songs).order(:id).map { |band| band.songs.count }
  end

  def inverse
    band = Band.find(4)
    render json: band.songs.map { |song| song.band.name }
  end
end
`,
  'get.rb': `require 'active_record'
require 'action_controller'
require 'action_view'

ActiveRecord::Base.establish_connection(ENV.fetch('APP_URL'))
Dir['./app/**/*.rb'].each { |file| require file }
SongsController.prepend_view_path('app/views')
routes = ActionDispatch::Routing::RouteSet.new
names = %w[index nested deeper live idols counted inverse]
routes.draw { names.each { |name| get name, controller: 'songs', action: name } }
names.each { |name| puts Rack::MockRequest.new(routes).get("/#{name}").body }
`,
};

test('fix adds preloads, and lists the edits that are for review', async () => {
  const options = { cwd: folderWith(before(FILES)), env: { APP_URL: await createDatabase(SCHEMA) } };
  const answers = await succeed('ruby', ['get.rb'], options);
  const { stdout } = await pgsleuth(['fix', '--', 'ruby', 'get.rb'], options);
  for (const [path, text] of Object.entries(after(FILES)))
    expect(readFileSync(join(options.cwd, path), 'utf8'), stdout).toBe(text);
  expect(stdout).toContain('band.songs.size');
  expect(stdout).toContain('has_many :songs, -> { order(:id) }, inverse_of: :band');
  expect(stdout).toContain(', 2 left.');
  expect(await succeed('ruby', ['get.rb'], options)).toEqual(answers);
});
