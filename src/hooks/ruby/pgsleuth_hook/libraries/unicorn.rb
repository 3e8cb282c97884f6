# frozen_string_literal: true

PgsleuthHook::Library.declare('Unicorn', version: 'Unicorn::Const::UNICORN_VERSION', majors: 5..6) do |library|
  library.watch('Unicorn::HttpServer', :process_client) { |point| PgsleuthHook::Requests.serve(point) }
end
