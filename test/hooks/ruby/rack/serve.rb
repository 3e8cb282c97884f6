# frozen_string_literal: true

# Serves config.ru with the server that is named, and sends it two requests at once and then two more.
require 'net/http'
require 'rack'

app, = Rack::Builder.parse_file(File.join(__dir__, 'config.ru'))

def over_http(port)
  ->(path) { Net::HTTP.get_response('127.0.0.1', path, port) }
end

visit =
  case ARGV.first
  when 'puma'
    require 'puma'
    require 'puma/server'
    server = Puma::Server.new(app)
    server.add_tcp_listener('127.0.0.1', 0)
    server.run
    finish = -> { server.stop(true) }
    over_http(server.connected_ports.first)
  when 'webrick'
    require 'rack/handler/webrick'
    server = WEBrick::HTTPServer.new(BindAddress: '127.0.0.1', Port: 0, AccessLog: [], Logger: WEBrick::Log.new([]))
    server.mount('/', Rack::Handler::WEBrick, app)
    thread = Thread.new { server.start }
    finish = -> { [server.shutdown, thread.join] }
    over_http(server.config[:Port])
  when 'rack-test'
    require 'rack/test'
    ->(path) { Rack::Test::Session.new(app).get(path) }
  else
    ->(path) { app.call(Rack::MockRequest.env_for(path)).last.each(&:size) }
  end

Array.new(2) { Thread.new { visit.call('/') } }.each(&:join)
visit.call('/missing')
visit.call('/shelves/7?token=hidden')
Concurrent::Future.execute(executor: POOL) { Database.use { _1.exec('SELECT 1 AS afterwards') } }.value!
# A server ends a request after it has answered.
finish&.call
