# frozen_string_literal: true

module PgsleuthHook
  # Writes messages to libpq's socket, between libpq's own.
  class Wire
    attr_reader :socket

    def initialize(connection, mark)
      @connection = connection
      @mark = mark.b
      @socket = connection.socket_io
      @socket = ::BasicSocket.for_fd(@socket.fileno).tap { _1.autoclose = false } unless @socket.is_a?(::BasicSocket)
      # MSG_MORE lets the message share a packet with the statement that follows.
      @flags = %i[MSG_NOSIGNAL MSG_MORE].sum { |flag| ::Socket.const_defined?(flag) ? ::Socket.const_get(flag) : 0 }
      @flush = connection.respond_to?(:sync_flush) ? :sync_flush : :flush
      @pipelines = connection.respond_to?(:pipeline_status)
    end

    # False if now is no time to write, or the peer has gone. The driver then meets that by itself.
    def write(bodies)
      return false unless ready?

      bytes = bodies.map { |body| ['d', 4 + @mark.bytesize + body.bytesize, @mark, body].pack('aNa*a*') }.join
      until bytes.empty?
        sent = @socket.sendmsg_nonblock(bytes, @flags, exception: false)
        sent.is_a?(Integer) ? bytes = bytes.byteslice(sent..) : wait
      end
      true
    rescue SystemCallError, IOError, ::PG::Error
      false
    end

    private

    # A connection is active during a COPY. In a pipeline, which has no COPY, libpq may hold back part of a message.
    def ready?
      return @connection.public_send(@flush) if @pipelines && @connection.pipeline_status != ::PG::PQ_PIPELINE_OFF

      @connection.transaction_status != ::PG::PQTRANS_ACTIVE && !closing?
    end

    # Writing to a peer that has closed would reset the connection, and so change the error that the driver raises.
    def closing?
      [nil, '', 'E'].include?(@socket.recv_nonblock(1, ::Socket::MSG_PEEK, exception: false))
    end

    # The server may be unable to read until its own answers have been read.
    def wait
      readable, writable = Builtins::SELECT.call([@socket], [@socket], nil, 1)
      @connection.consume_input if readable&.any?
      # The app wants out of a connection that is stuck, and nothing can follow half a message.
      @socket.shutdown if writable.nil? && Thread.pending_interrupt?
    end
  end
end
