# frozen_string_literal: true

require 'pg'

URL = ENV.fetch('SHOP_URL')
connection = PG.connect(URL)

def drained(connection)
  yield
  connection.get_last_result
end

connection.exec('SELECT 1 AS exec')
connection.query('SELECT 1 AS query')
connection.sync_exec('SELECT 1 AS sync_exec')
connection.async_exec('SELECT 1 AS async_exec')
connection.exec_params('SELECT $1::int AS exec_params', [1])
connection.sync_exec_params('SELECT $1::int AS sync_exec_params', [1])
connection.async_exec_params('SELECT $1::int AS async_exec_params', [1])
%w[plain sync sent].each { |name| connection.prepare(name, "SELECT $1::int AS #{name}_prepared") }
connection.exec_prepared('plain', [1]) # plain_prepared
connection.sync_exec_prepared('sync', [1]) # sync_prepared
drained(connection) { connection.send_query_prepared('sent', [1]) } # sent_prepared
drained(connection) { connection.send_query('SELECT 1 AS send_query') }
drained(connection) { connection.send_query_params('SELECT $1::int AS send_query_params', [1]) }

connection.enter_pipeline_mode
connection.send_query_params('SELECT $1::text AS piped_first', ['x' * 20_000])
connection.send_query_params('SELECT $1::int AS piped_second', [2])
connection.pipeline_sync
5.times { connection.get_result }
connection.exit_pipeline_mode

connection.reset
connection.exec('SELECT 1 AS after_reset')
Thread.new { connection.exec('SELECT 1 AS in_thread') }.join
Fiber.new { connection.exec('SELECT 1 AS in_fiber') }.resume
Process.wait(fork { PG.connect(URL) { |own| own.exec('SELECT 1 AS in_fork') } })

PG::Connection.async_api = false
PG::Connection.open(URL) { |own| own.exec('SELECT 1 AS sync_api') }

require 'sequel'
database = Sequel.connect(URL)
database['SELECT 1 AS by_sequel'].all
Sequel.extension :migration
Sequel.migration { up { run 'SELECT 1 AS sequel_migration' } }.apply(database, :up)
