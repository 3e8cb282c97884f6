# frozen_string_literal: true

PgsleuthHook::Library.declare('Rails', version: 'Rails::VERSION::STRING', majors: 5..8) do |library|
  library.watch('Rails::Engine', :call) { |point| PgsleuthHook::Requests.call_app(point) }
end
