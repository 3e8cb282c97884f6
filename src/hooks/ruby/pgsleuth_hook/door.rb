# frozen_string_literal: true

module PgsleuthHook
  # Leads a new connection through the proxy.
  module Door
    SECONDS = 15
    WHY_NOT = :@pgsleuth_why_not
    CONNECTING = :@pgsleuth_connecting

    class << self
      # Stands in for the class method that `kept` now names.
      def connect(driver, kept, args, &block)
        port, secret = Guard.run('The door') { %w[DOOR SECRET].map { |name| Builtins.variable(name) } if wanted? }
        return driver.__send__(kept, *args, &block) unless port && secret

        connection = connecting do
          led, why_not = lead(driver, kept, args, port, secret)
          led || driver.__send__(kept, *args).tap { |direct| direct.instance_variable_set(WHY_NOT, why_not) }
        end
        return connection unless block

        begin
          yield connection
        ensure
          connection.finish
        end
      end

      def why_not(connection)
        return connection.instance_variable_get(WHY_NOT) if connection.instance_variable_defined?(WHY_NOT)

        Builtins.variable('DOOR') ? 'it was not opened with PG.connect' : 'the app connected to it directly'
      end

      private

      # One of the driver's ways to connect may call another.
      def wanted?
        fiber = Fiber.current
        nested = fiber.instance_variable_defined?(CONNECTING) && fiber.instance_variable_get(CONNECTING)
        !nested && Driver::LIBRARY.known?
      end

      def connecting
        Fiber.current.instance_variable_set(CONNECTING, true)
        yield
      ensure
        Fiber.current.instance_variable_set(CONNECTING, false)
      end

      # Gives the connection, or why there is none. Only the errors of what is tried here are rescued, so that a
      # timeout of the app's still ends the wait.
      def lead(driver, kept, args, port, secret)
        given, told = settings(driver, args)
        return [nil, 'its settings could not be read'] unless told

        answer = ask(port, "#{Json.write({ secret: secret, settings: told })}\n")
        return [nil, answer['refused'] || 'pgsleuth did not answer'] unless answer['port']

        led = driver.__send__(kept, Settings.for_proxy(driver, given, answer['port'].to_s, answer['password']))
        [Address.remember(led, Settings.replaced(driver, given, told)), nil]
      rescue ::PG::Error
        [nil, 'the login through the proxy failed']
      end

      # Settings that are wrong are the driver's to complain of.
      def settings(driver, args)
        Guard.run('The settings of pg') do
          given = Settings.given(driver, args)
          [given, Settings.for_door(driver, given) { |probe| driver.new(probe) }]
        rescue ArgumentError, ::PG::Error
          nil
        end
      end

      # The answer is empty if there was none.
      def ask(port, line)
        socket = Sockets.connect(*Sockets.loopback(port))
        return {} unless socket.wait_writable(SECONDS)

        socket.write(line)
        answer = Json.read(read_line(socket))
        answer.is_a?(Hash) ? answer : {}
      rescue SystemCallError, EOFError, ArgumentError
        {}
      ensure
        socket&.close
      end

      def read_line(socket)
        answer = ''.b
        deadline = Builtins::CLOCK.call(Process::CLOCK_MONOTONIC) + SECONDS
        until answer.include?("\n")
          left = deadline - Builtins::CLOCK.call(Process::CLOCK_MONOTONIC)
          return '' unless left.positive? && answer.bytesize < 65_536 && socket.wait_readable(left)

          answer << socket.readpartial(4096)
        end
        answer
      end
    end
  end
end
