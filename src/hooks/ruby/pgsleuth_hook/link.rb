# frozen_string_literal: true

module PgsleuthHook
  # What the proxy has been told on one connection. A reset or a fork begins a new link.
  class Link
    VARIABLE = :@pgsleuth_link

    @process = [0, '']

    class << self
      def of(connection)
        link = connection.instance_variable_get(VARIABLE) if connection.instance_variable_defined?(VARIABLE)
        link&.current?(connection) ? link : connection.instance_variable_set(VARIABLE, new(connection))
      end

      # Not from `rand`, whose sequence is the app's.
      def process
        fresh = [Process.pid, Random.urandom(12).unpack1('H*')]
        @process = fresh unless @process.first == fresh.first
        @process.last
      end
    end

    def initialize(connection)
      @pid = Process.pid
      @socket = connection.socket_io
      @backend = connection.backend_pid
      mark = connection.parameter_status('pgsleuth')
      @wire = (Wire.new(connection, mark) if usable?(connection, mark))
      @listener = "#{Link.process} #{mark}"
      @hello = %("hello":#{Json.write({ runtime: 'ruby', process: Link.process, root: ROOT })})
      @stacks = {}
      @last = nil
    end

    def current?(connection)
      @socket.equal?(connection.socket_io) && @backend == connection.backend_pid && @pid == Process.pid
    end

    # Tells the proxy the context of the statement that is about to be sent, if that has changed.
    def tell
      return unless @wire

      context = Context.current
      request = context.request
      stack = Stack.here(context.beneath || 0)
      number, frames = stack.describe(request&.handler)
      state = [request&.id, request&.route, context.test&.json, (context.phase(stack) unless request), number || frames]
      models = Models.news(@listener)
      return if state == @last && models.empty?
      return Models.forget(@listener) unless @wire.write([message(state, number, frames), *models])

      @last = state
      @stacks[number] = true if number
      nil
    end

    private

    def message(state, number, frames)
      request, route, test, phase = state
      [
        (@hello unless @last), request && %("request":#{request}), route && %("route":#{route}),
        test && %("test":#{test}), phase && %("phase":"#{phase}"), number && %("stack":#{number}),
        (%("frames":#{frames}) unless @stacks[number])
      ].compact.join(',').then { |fields| "{#{fields}}" }
    end

    def usable?(connection, mark)
      if mark.nil?
        Notes.add('unseen', "#{address(connection)}: #{Door.why_not(connection)}")
      elsif connection.respond_to?(:ssl_in_use?) && connection.ssl_in_use?
        Notes.add('stepped-aside', 'pg speaks TLS to the proxy: give it sslmode=disable')
      else
        return true
      end
      false
    end

    def address(connection)
      host = connection.host.to_s
      host.start_with?('/', '@') ? "#{host}/.s.PGSQL.#{connection.port}" : "#{host}:#{connection.port}"
    end
  end
end
