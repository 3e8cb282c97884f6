# frozen_string_literal: true

module PgsleuthHook
  # Leads a new connection through the proxy, where the proxy does not know the database.
  module Door
    SECONDS = 15
    WHY_NOT = :@pgsleuth_why_not

    class << self
      # Stands in for the class method that `kept` now names.
      def connect(driver, kept, args, &block)
        port, secret = ENV.values_at('PGSLEUTH_HOOK_DOOR', 'PGSLEUTH_HOOK_SECRET')
        return driver.__send__(kept, *args, &block) unless port && secret && Driver.known?

        led, why_not = lead(driver, kept, args, port, secret)
        connection = led || driver.__send__(kept, *args)
        connection.instance_variable_set(WHY_NOT, why_not) if why_not
        return connection unless block

        begin
          yield connection
        ensure
          connection.finish
        end
      end

      def why_not(connection)
        return connection.instance_variable_get(WHY_NOT) if connection.instance_variable_defined?(WHY_NOT)

        ENV.key?('PGSLEUTH_HOOK_DOOR') ? 'it was not opened with PG.connect' : 'the app connected to it directly'
      end

      private

      # Gives the connection, or why there is none. Only the errors of what is tried here are rescued, so that a
      # timeout of the app's still ends the wait.
      def lead(driver, kept, args, port, secret)
        given, line = question(driver, kept, args, secret)
        return [nil, 'its settings could not be read'] unless line

        answer = ask(port.to_i, line)
        led_port = Json.field(answer, 'port')
        return [nil, Json.field(answer, 'refused') || 'pgsleuth did not answer'] unless led_port

        [driver.__send__(kept, Settings.for_proxy(driver, given, led_port, Json.field(answer, 'password'))), nil]
      rescue SystemCallError, IOError
        [nil, 'pgsleuth did not answer']
      rescue ::PG::Error
        [nil, 'the login through the proxy failed']
      end

      # Settings that are wrong are the driver's to complain of.
      def question(driver, kept, args, secret)
        Guard.run('The settings of pg') do
          given = Settings.given(driver, args)
          settings = Settings.for_door(driver, given) { |probe| driver.__send__(kept, probe) }
          [given, "#{Json.write({ secret: secret, settings: settings })}\n"]
        rescue ArgumentError, ::PG::Error
          nil
        end
      end

      # A bare socket, since tests stub and forbid the classes above it.
      def ask(port, line)
        require 'socket' unless defined?(::Socket) && ::Socket.method_defined?(:connect_nonblock)
        socket = ::Socket.new(:INET, :STREAM)
        socket.connect_nonblock(::Socket.sockaddr_in(port, '127.0.0.1'), exception: false)
        return '' unless socket.wait_writable(SECONDS)

        socket.write(line)
        read_line(socket)
      ensure
        socket&.close
      end

      def read_line(socket)
        answer = ''.b
        deadline = Process.clock_gettime(Process::CLOCK_MONOTONIC) + SECONDS
        until answer.include?("\n")
          left = deadline - Process.clock_gettime(Process::CLOCK_MONOTONIC)
          return '' unless left.positive? && answer.bytesize < 65_536 && socket.wait_readable(left)

          answer << socket.readpartial(4096)
        end
        answer
      end
    end
  end
end
