# frozen_string_literal: true

PgsleuthHook::Library.declare('rack-test', version: 'Rack::Test::VERSION', majors: 0..2) do |library|
  library.watch('Rack::Test::Session', :process_request) { |point| PgsleuthHook::Requests.visit(point) }
end
