# frozen_string_literal: true

PgsleuthHook::Library.declare('Active Record', version: 'ActiveRecord::VERSION::STRING', majors: 5..8) do |library|
  # Rails reopens `Base` in a few places, of which some come before its own file.
  library.patch('ActiveRecord::Base') { |base| PgsleuthHook::Models.start(base) if base.respond_to?(:_reflections) }
end
