# frozen_string_literal: true

PgsleuthHook::Library.declare('concurrent-ruby', version: 'Concurrent::VERSION', majors: 1..1) do |library|
  library.patch('Concurrent::RubyExecutorService') { |pool| PgsleuthHook::Handover.add_pool(pool) }
end
