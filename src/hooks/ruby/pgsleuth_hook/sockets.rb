# frozen_string_literal: true

module PgsleuthHook
  # Opens the hook's own connections. They are bare sockets, since tests stub and forbid the classes above those.
  module Sockets
    @open = nil

    class << self
      # This waits for the driver, because `socket` activates a default gem in some versions of Ruby.
      def start
        return if @open

        require 'socket'
        @address = ::Socket.method(:sockaddr_in)
        @open = ::Socket.method(:new)
        nil
      end

      def started?
        !@open.nil?
      end

      # The family and address of the door's port.
      def loopback(port)
        [::Socket::AF_INET, @address.call(port.to_i, '127.0.0.1')]
      end

      # Returns at once, while the socket may still be connecting.
      def connect(family, address)
        socket = @open.call(family, :STREAM)
        socket.connect_nonblock(address, exception: false)
        socket
      rescue SystemCallError
        socket&.close
        raise
      end
    end
  end
end
