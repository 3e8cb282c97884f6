# frozen_string_literal: true

# Prints all that it sees, which must not depend on the hook.
require 'pg'
require 'timeout'
require 'webmock'

WebMock.enable!
WebMock.disable_net_connect!
srand 7
URL = ENV.fetch('SHOP_URL')

# As a profiler patches the driver.
class PG::Connection # rubocop:disable Style/ClassAndModuleChildren
  alias exec_params_without_profiler exec_params
  def exec_params(...)
    exec_params_without_profiler(...)
  end
end

def show(label)
  puts "#{label}: #{yield.inspect}"
rescue StandardError => e
  puts "#{label}: #{e.class} #{e.message.inspect} #{e.backtrace} #{e.cause.inspect}"
end

db = PG.connect(URL)
db.exec('CREATE TEMP TABLE rows (n int, body text)')
show('block') { db.exec('SELECT 1 AS one') { |result| result.to_a } } # rubocop:disable Style/SymbolProc
show('block that raises') { db.exec('SELECT 1') { raise IOError, 'mine' } }
show('connection with a block') { PG.connect(URL) { |own| break own }.finished? }
show('typed parameter') { db.exec_params('SELECT $1 AS n', [{ value: 1, type: 23 }]).values }
show('text') { db.exec('SELECT current_query()').values }
db.prepare('kept', 'SELECT $1::int')
show('prepared') { db.exec('SELECT name, statement FROM pg_prepared_statements').values }
show('error') { db.exec('SELECT 1 / 0') }
show('arguments') { db.exec }
show('unknown setting') { PG.connect(URL, colour: 'red') }
show('wrong password') { PG.connect(URL, password: 'wrong') }
show('no database') { PG.connect(URL, dbname: 'nowhere') }

show('copy in') { db.copy_data('COPY rows FROM STDIN') { 3000.times { |n| db.put_copy_data("#{n}\tx\n") } }.cmd_tuples }
show('copy out') do
  lines = []
  db.copy_data('COPY rows TO STDOUT') { lines << db.get_copy_data until lines.size == 3001 }
  lines.last(2)
end
show('statement within a copy') do
  db.copy_data('COPY rows FROM STDIN') do
    db.put_copy_data("1\tbegun")
    show('refused') { db.send_query('SELECT 1') }
    db.put_copy_data(" and ended\n")
  end
  db.exec("SELECT body FROM rows WHERE body <> 'x'").values
end

show('pipeline') do
  db.enter_pipeline_mode
  150.times do |n|
    db.send_query_params('SELECT length($1), repeat($1, 4)', ['x' * (9000 + n)])
    db.send_query_params('SELECT $1::int', [n])
  end
  db.pipeline_sync
  results = Array.new(601) { db.get_result }
  db.exit_pipeline_mode
  results.compact.sum { |result| result.values.dig(0, 0).to_i }
end

show('notification') do
  db.exec('LISTEN news')
  PG.connect(URL) { |other| other.exec("NOTIFY news, 'hello'") }
  db.socket_io.wait_readable(5)
  [db.exec('SELECT 2').values, db.notifies[:extra]]
end
show('timeout') do
  Timeout.timeout(0.05, IOError) { db.exec('SELECT pg_sleep(60)') }
rescue IOError => e
  db.cancel
  [e.message, db.exec('SELECT 3').values]
end
show('fork') { Process.wait2(fork { exit!(db.exec('SELECT 4').getvalue(0, 0).to_i) }).last.exitstatus }
show('threads') { [Thread.new(1, k: 2) { |a, k:| a + k }.value, Thread.start(3) { _1 }.value, Fiber.new { 4 }.resume] }
show('ended by the server') do
  PG.connect(URL) { |other| other.exec("SELECT pg_terminate_backend(#{db.backend_pid}, 5000)") }
  db.socket_io.wait_readable(5)
  db.exec('SELECT 5')
rescue PG::Error => e
  [e.class, e.message[/administrator command/], db.reset.exec('SELECT 6').values]
end
show('random') { rand(1_000_000) }
show('gems') { Gem.loaded_specs.keys.sort }
db.finish
show('closed') { db.exec('SELECT 1') }
PG.connect(URL).exec('SELECT nothing')
