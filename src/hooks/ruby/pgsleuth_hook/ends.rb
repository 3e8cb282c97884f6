# frozen_string_literal: true

module PgsleuthHook
  # The connection on which this process says that a unit or a test has ended. It never waits: what cannot be written
  # now is kept, and goes with the next end or statement.
  module Ends
    MAX_BACKLOG = 10_000
    LOCK = Thread::Mutex.new

    @hello = nil
    @lines = []
    @proxy = nil
    @socket = nil
    @unsent = ''

    class << self
      def add(id, kind, name, failed, redirected)
        leave_parent
        ended = { id: id, kind: kind, name: name, failed: failed, redirected: redirected || nil }
        line = "#{Json.write({ end: ended })}\n"
        @lines << line if @lines.size < MAX_BACKLOG
        flush
      end

      # Connects early, so as to be ready for the first end. Where there is no door, the lines go to this proxy.
      def found_proxy(socket, mark)
        leave_parent
        return if @socket && (Builtins.variable('DOOR') || @proxy&.first == mark)

        address = socket.remote_address
        @proxy = [mark, address.afamily, address.to_sockaddr]
        exclusively do
          close
          connect
        end
        flush
      rescue SystemCallError
        # The driver's connection has gone already, which the driver will report.
        nil
      end

      def flush
        leave_parent if waiting?
        # A line that another thread adds meanwhile is this thread's to write.
        nil while waiting? && exclusively { write }
      end

      private

      def waiting?
        !(@lines.empty? && @unsent.empty?)
      end

      # A fork has a copy of its parent's socket and lines.
      def leave_parent
        hello = Identity.hello
        return if hello.equal?(@hello)

        @hello = hello
        @lines.clear
        close
      end

      def exclusively
        return false unless LOCK.try_lock

        begin
          yield
        rescue SystemCallError, IOError
          close
          false
        ensure
          LOCK.unlock
        end
      end

      # Gives true if all was written.
      def write
        return false unless @socket || connect

        @unsent = @lines.shift(@lines.size).join.b if @unsent.empty?
        sent = @socket.write_nonblock(@unsent, exception: false)
        @unsent = @unsent.byteslice(sent..) if sent.is_a?(Integer)
        @unsent.empty?
      rescue Errno::ENOTCONN
        # This is how macOS says that the socket is still connecting.
        false
      end

      def connect
        port, secret = %w[DOOR SECRET].map { |name| Builtins.variable(name) }
        key, *address = port && secret && Sockets.started? ? [secret, *Sockets.loopback(port)] : @proxy
        return false unless key

        @socket = Sockets.connect(*address)
        @socket.setsockopt(:TCP, :NODELAY, 1) unless address.first == ::Socket::AF_UNIX
        @unsent = %({"key":#{Json.write(key)},"hello":#{@hello}}\n).b
        true
      end

      def close
        socket = @socket
        @socket = nil
        @unsent = ''
        socket&.close
      rescue SystemCallError, IOError
        # A daemon may have closed every file that it inherited.
        nil
      end
    end
  end
end
