# frozen_string_literal: true

PgsleuthHook::Library.declare('Puma', version: 'Puma::Const::VERSION', majors: 4..8) do |library|
  # The method has moved from one of Puma's modules to another, but the server has always had it.
  library.watch('Puma::Server', :handle_request) { |point| PgsleuthHook::Requests.serve(point) }
  library.watch('Puma::Rack::Builder', :to_app) { ->(app) { PgsleuthHook::Requests.watch_app(app) } }
end
