# frozen_string_literal: true

module PgsleuthHook
  # Who this process is to the proxy. A fork is another process.
  module Identity
    VERSION = 2

    @pid = nil
    @count = 0

    class << self
      # The value of `hello`, as JSON. The id is not from `rand`, whose sequence is the app's.
      def hello
        pid = Builtins::PID.call
        return @hello if pid == @pid

        id = Builtins::URANDOM.call(12).unpack1('H*')
        hello = Json.write({ version: VERSION, runtime: 'ruby', process: id, root: ROOT })
        # Another thread may have been quicker.
        (@hello = hello) && (@pid = pid) unless pid == @pid
        @hello
      end

      # Units and tests are numbered together.
      def next_id
        @count += 1
      end
    end
  end
end
