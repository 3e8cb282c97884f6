# frozen_string_literal: true

module PgsleuthHook
  # Names a request's route and handler.
  module Routes
    VERB = /\A[A-Z][A-Z-]{0,19}\z/.freeze

    # For each endpoint of Rails, its route; or the endpoint itself, if another one encloses it.
    @routes = ObjectSpace::WeakMap.new

    class << self
      def take_up(name, mod)
        case name
        when 'ActionController::Metal' then Watch.method_of(mod, :dispatch) { |point| action(point) }
        when 'ActionDispatch::Journey::Router' then Watch.method_of(mod, :serve) { |point| router(point) }
        else Watch.method_of(mod, :serve) { |point| endpoint(point) }
        end
      end

      def sinatra(app)
        request = Context.current.request
        verb, pattern = app.env['sinatra.route']&.split(' ', 2)
        request.route = label(verb, "#{request.prefix}#{pattern}") if request && pattern
        nil
      end

      private

      # A route set may be called with no application around it.
      def router(point)
        leave = Requests.enter(point)
        request = Context.current.request
        before = request.router
        request.router = point.self
        lambda do |response|
          request.router = before
          leave&.call(response)
        end
      end

      # Rails before 7.1 does not tell a request its route, and no version tells it the route that mounts its engine.
      def endpoint(point)
        request = Context.current.request
        route = request&.router && !request.settled && route_to(point.self, request.router)
        return unless route

        before = [request.route, request.prefix]
        pattern = "#{request.prefix}#{pattern_of(route)}"
        request.route = label(Watch.argument(point).env['REQUEST_METHOD'], pattern)
        request.prefix = pattern.chomp('/') unless route.path.anchored
        # Once a route has answered or raised, the route of an error page does not replace it.
        ->(response) { passed?(response) ? (request.route, request.prefix = before) : request.settled = true }
      end

      def route_to(endpoint, router)
        found = @routes[endpoint] ||= router.routes.find { |route| route.app.equal?(endpoint) } || endpoint
        found unless found.equal?(endpoint)
      end

      def passed?(response)
        response.is_a?(Array) && (response[1]['X-Cascade'] || response[1]['x-cascade']) == 'pass'
      end

      # A controller test comes straight here, past the router.
      def action(point)
        leave = Requests.enter(point)
        request = Context.current.request
        controller = point.self
        name = Watch.argument(point).to_s
        Guard.run('An action') do
          request.handler = handler(controller.class, name)
          request.route = route_for(controller, name, point.binding.local_variable_get(:request).env) if leave
        end
        leave
      end

      def handler(controller, action)
        name = "#{controller.name}##{action}"
        return Frames.of_method(controller.instance_method(action), name) if controller.method_defined?(action)

        file, line = controller.name && Object.const_source_location(controller.name)
        [file, line, name] if file
      end

      def route_for(controller, action, env)
        routes = env['action_dispatch.routes'] || (controller._routes if controller.respond_to?(:_routes))
        return unless routes

        wanted = [controller.class.controller_path, action]
        found = routes.routes.select { |route| route.defaults.values_at(:controller, :action) == wanted }
        route = found.find { |candidate| candidate.path.match(env['PATH_INFO'].to_s) } || found.first
        route && label(env['REQUEST_METHOD'], pattern_of(route))
      end

      def pattern_of(route)
        route.path.spec.to_s.delete_suffix('(.:format)')
      end

      # The method is the client's text, and so is only taken if it looks like one.
      def label(verb, pattern)
        Json.write("#{VERB.match?(verb.to_s.b) ? verb : 'OTHER'} #{pattern[0, 500]}")
      end
    end
  end
end
