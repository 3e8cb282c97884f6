# frozen_string_literal: true

PgsleuthHook::Library.declare('Rack', version: 'Rack::RELEASE', majors: 2..3) do |library|
  # Any server gets its app from `config.ru`.
  library.watch('Rack::Builder', :to_app) { ->(app) { PgsleuthHook::Requests.watch_app(app) } }
  library.watch('Rack::Handler::WEBrick', :service) { |point| PgsleuthHook::Requests.serve(point) }
  library.watch('Rack::MockRequest', :request) { |point| PgsleuthHook::Requests.visit(point) }
end
