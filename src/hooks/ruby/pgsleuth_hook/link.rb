# frozen_string_literal: true

module PgsleuthHook
  # What the proxy has been told on one connection. A reset or a fork begins a new link.
  class Link
    VARIABLE = :@pgsleuth_link

    class << self
      def of(connection)
        link = connection.instance_variable_get(VARIABLE) if connection.instance_variable_defined?(VARIABLE)
        link&.current?(connection) ? link : connection.instance_variable_set(VARIABLE, new(connection))
      end
    end

    def initialize(connection)
      @hello = Identity.hello
      @socket = connection.socket_io
      @backend = connection.backend_pid
      mark = connection.parameter_status('pgsleuth')
      @wire = (Wire.new(connection, mark) if usable?(connection, mark))
      Ends.found_proxy(@wire.socket, mark) if @wire
      @listener = "#{@hello} #{mark}"
      @stacks = {}
      @named = [nil, nil]
      @last = nil
    end

    def current?(connection)
      @socket.equal?(connection.socket_io) && @backend == connection.backend_pid && @hello.equal?(Identity.hello)
    end

    # Tells the proxy the context of the statement that is about to be sent, if that has changed.
    def tell
      return unless @wire

      Ends.flush
      context = Context.current
      unit = context.unit
      stack = Stack.here(context.beneath)
      number, frames = stack.describe(unit&.handler)
      state = [unit&.id, unit&.kind, unit&.name, context.test&.json, context.phase(stack), stack.library,
               number || frames]
      models = Models.news(@listener)
      return if state == @last && models.empty?
      return Models.forget(@listener) unless @wire.write([message(state, number, frames), *models])

      @last = state
      @stacks[number] = true if number
      nil
    end

    private

    def message(state, number, frames)
      id, kind, name, test, phase, library = state
      [
        (%("hello":#{@hello}) unless @last), id && %("unit":{"id":#{id},"kind":"#{kind}"#{named(name)}}),
        test && %("test":#{test}), phase && %("phase":"#{phase}"), %("library":"#{library}"),
        number && %("stack":#{number}),
        (%("frames":#{frames}) unless @stacks[number])
      ].compact.join(',').then { |fields| "{#{fields}}" }
    end

    # A unit's name is in each of its messages, and is only encoded when it changes.
    def named(name)
      @named = [name, name && %(,"name":#{Json.write(name)})] unless @named.first == name
      @named.last
    end

    def usable?(connection, mark)
      if mark.nil?
        server = address(connection)
        Notes.add('unseen', "#{server}: #{Door.why_not(connection)}", server)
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
