# frozen_string_literal: true

module PgsleuthHook
  # Keeps the hook's faults from the app.
  module Guard
    DEFERRED = { Object => :never }.freeze

    # Gives nil on a fault. What another thread raises in this one, as a timeout does, waits until the block is done:
    # it must neither be swallowed here nor cut a message short.
    def self.run(what)
      Thread.handle_interrupt(DEFERRED) do
        yield
      rescue StandardError, ScriptError, SystemStackError => e
        Notes.add('stepped-aside', "#{what} could not be followed (#{e.class})")
        nil
      end
    end
  end
end
