# frozen_string_literal: true

module PgsleuthHook
  # Finds where a Rack request begins and ends, and whether it failed. The outermost of the watched calls is the
  # request, and the outermost app's answer decides how it went.
  module Requests
    METHOD = Kernel.instance_method(:method)
    VERB = /\A[A-Z][A-Z-]{0,19}\z/.freeze

    @bodies = {}.compare_by_identity

    class << self
      def current
        unit = Context.current.unit
        unit if unit&.kind == 'request'
      end

      # For a server's method, which calls the app in `@app` and then reads the response's body.
      def serve(point)
        server = point.self
        watch_app(server.instance_variable_get(:@app)) if server.instance_variable_defined?(:@app)
        enter(point)
      end

      # For a test client's method, which gives a response object.
      def visit(point)
        enter(point) do |response, request|
          request.status = response.status.to_i if response.respond_to?(:status)
          false
        end
      end

      def watch_app(app)
        return unless app.respond_to?(:call)

        Watch.calls(app.is_a?(Proc) ? app : METHOD.bind_call(app, :call)) { |point| call_app(point) }
      end

      # For a method that gives a Rack response.
      def call_app(point)
        leave = enter(point) { |response, request| response.is_a?(Array) && await_body(response[2], request) }
        request = current
        lambda do |response|
          request.status = response.is_a?(Array) ? response.first.to_i : 500 if request
          leave&.call(response)
        end
      end

      # Begins a request, unless this fiber is in one. Gives what ends it, which the block puts off by giving true.
      def enter(point, request = nil)
        context = Context.current
        return if context.begun&.kind == 'request'

        request ||= Units.create('request', nil)
        leave = context.enter(point, request)
        lambda do |result|
          leave.call
          request.failed = true if Watch::RAISED.equal?(result)
          Units.finish(request) unless block_given? && yield(result, request)
        end
      end

      # The method is the client's text, and so is only taken if it looks like one.
      def route(verb, pattern)
        "#{VERB.match?(verb.to_s.b) ? verb : 'OTHER'} #{pattern[0, Units::MAX_NAME]}"
      end

      private

      # A server that is not known reads the body after the app has returned, and that is still the request's work.
      def await_body(body, request)
        proxy = PgsleuthHook.loaded('Rack::BodyProxy')
        body = body.instance_variable_get(:@body) while proxy && body.is_a?(proxy)
        reader = %i[each call].find { |name| body.respond_to?(name) }
        method = reader && METHOD.bind_call(body, reader)
        return false if body.is_a?(Array) || !method&.source_location

        Watch.calls(method) { |point| (waiting = @bodies.delete(point.self)) && enter(point, waiting) }
        # Some bodies are never read, and one body may answer several requests.
        Units.finish(@bodies.shift.last) if @bodies.size >= 64
        Units.finish(@bodies[body]) if @bodies.key?(body)
        @bodies[body] = request
        true
      end
    end
  end
end
