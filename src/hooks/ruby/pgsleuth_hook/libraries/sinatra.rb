# frozen_string_literal: true

PgsleuthHook::Library.declare('Sinatra', version: 'Sinatra::VERSION', majors: 2..4) do |library|
  requests = PgsleuthHook::Requests
  library.watch('Sinatra::Base', :call) { |point| requests.call_app(point) }
  library.watch('Sinatra::Base', :route_eval) do |point|
    request = requests.current
    verb, pattern = point.self.env['sinatra.route']&.split(' ', 2)
    request.name = requests.route(verb, "#{request.prefix}#{pattern}") if request && pattern
  end
end
