# frozen_string_literal: true

PgsleuthHook::Library.declare('Rackup', version: 'Rackup::VERSION', majors: 0..2) do |library|
  library.watch('Rackup::Handler::WEBrick', :service) { |point| PgsleuthHook::Requests.serve(point) }
end
