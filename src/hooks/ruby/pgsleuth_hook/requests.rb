# frozen_string_literal: true

module PgsleuthHook
  # Finds where a request begins and ends. The outermost of the methods that are watched here decides.
  module Requests
    # These also read the response's body.
    SERVERS = {
      'Puma::Request' => :handle_request,
      'Rack::Handler::WEBrick' => :service,
      'Rackup::Handler::WEBrick' => :service,
      'Unicorn::HttpServer' => :process_client,
      'PhusionPassenger::Rack::ThreadHandlerExtension' => :process_request,
      'Rack::Test::Session' => :process_request,
      'Rack::MockRequest' => :request
    }.freeze
    METHOD = Kernel.instance_method(:method)

    @count = 0
    @bodies = {}.compare_by_identity

    class << self
      def take_up(name, mod)
        if SERVERS.key?(name)
          Watch.method_of(mod, SERVERS.fetch(name)) { |point| enter(point) }
        elsif name.end_with?('::Builder')
          # Any other server gets its app from `config.ru`.
          Watch.method_of(mod, :to_app) { ->(app) { watch_app(app) } }
        else
          Watch.method_of(mod, :call) { |point| enter_app(point) }
          Watch.method_of(mod, :route_eval) { |point| Routes.sinatra(point.self) }
        end
      end

      # Begins a request, unless this fiber is in one. Gives what ends it.
      def enter(point, request = nil)
        context = Context.current
        return if context.beneath

        request ||= Request.new(@count += 1)
        context.beneath = frames_beneath(point)
        before = context.given_request
        context.given_request = request
        lambda do |result|
          context.beneath = nil
          context.given_request = before
          request.ended = !(block_given? && yield(result, request))
        end
      end

      private

      def frames_beneath(point)
        locations = caller_locations(1) || []
        path = point.path
        locations.size - 1 - (locations.index { |location| location.path == path } || 0)
      end

      def watch_app(app)
        return unless app.respond_to?(:call)

        Watch.calls(app.is_a?(Proc) ? app : METHOD.bind_call(app, :call)) { |point| enter_app(point) }
      end

      def enter_app(point)
        enter(point) { |response, request| response.is_a?(Array) && await_body(response[2], request) }
      end

      # A server that is not known reads the body after the app has returned, and that is still the request's work.
      def await_body(body, request)
        proxy = PgsleuthHook.loaded('Rack::BodyProxy')
        body = body.instance_variable_get(:@body) while proxy && body.is_a?(proxy)
        reader = %i[each call].find { |name| body.respond_to?(name) }
        method = reader && METHOD.bind_call(body, reader)
        return false unless method&.source_location

        Watch.calls(method) { |point| (waiting = @bodies.delete(point.self)) && enter(point, waiting) }
        # Some bodies are never read.
        @bodies.shift.last.ended = true if @bodies.size >= 64
        @bodies[body] = request
        true
      end
    end
  end
end
