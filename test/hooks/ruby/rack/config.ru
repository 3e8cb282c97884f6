# frozen_string_literal: true

require 'concurrent'
require 'pg'
require 'sinatra/base'

module Database
  def self.use(&block)
    PG.connect(ENV.fetch('SHOP_URL'), &block)
  end
end

POOL = Concurrent::FixedThreadPool.new(1)

class Rows
  def each
    yield Database.use { _1.exec('SELECT 1 AS in_body') }.cmd_status
  end
end

# Lets a new thread get ahead of the one that is starting it, as happens on a busy machine.
def overtaken
  running = false
  trace = TracePoint.new(:c_return) { |point| Thread.pass until running || point.method_id != :start }
  trace.enable(target_thread: Thread.current) do
    Thread.start do
      running = true
      yield
    end.join
  end
end

class Shelf < Sinatra::Base
  get('/shelves/:id') { Database.use { _1.exec('SELECT 1 AS in_sinatra') }.cmd_status }
end

app = lambda do |env|
  next Shelf.call(env) if env['PATH_INFO'].start_with?('/shelves')

  next [404, {}, [Database.use { _1.exec('SELECT 1 AS in_missing') }.cmd_status]] if env['PATH_INFO'] == '/missing'

  Database.use do |connection|
    connection.exec('SELECT 1 AS in_app')
    Thread.new { connection.exec('SELECT 1 AS in_thread') }.join
    Thread.start { connection.exec('SELECT 1 AS in_started') }.join
    overtaken { connection.exec('SELECT 1 AS in_early') }
    Fiber.new { connection.exec('SELECT 1 AS in_fiber') }.resume
    Enumerator.new { |out| out << connection.exec('SELECT 1 AS in_enumerator') }.next
    Concurrent::Future.execute(executor: POOL) { connection.exec('SELECT 1 AS in_pool') }.value!
  end
  [200, {}, Rows.new]
end
run app
