# frozen_string_literal: true

PgsleuthHook::Library.declare('Passenger', version: 'PhusionPassenger::VERSION_STRING', majors: 5..6) do |library|
  library.watch('PhusionPassenger::Rack::ThreadHandlerExtension', :process_request) do |point|
    PgsleuthHook::Requests.serve(point)
  end
end
