# frozen_string_literal: true

module PgsleuthHook
  # Names the route and the handler of a request to Rails.
  module Routes
    Library.declare('Action Pack', version: 'ActionPack::VERSION::STRING', majors: 5..8) do |library|
      library.watch('ActionDispatch::Journey::Router', :serve) { |point| Routes.router(point) }
      library.watch('ActionDispatch::Routing::RouteSet::Dispatcher', :serve) { |point| Routes.endpoint(point) }
      library.watch('ActionDispatch::Routing::Mapper::Constraints', :serve) { |point| Routes.endpoint(point) }
      library.watch('ActionController::Metal', :dispatch) { |point| Routes.action(point) }
    end

    # For each endpoint of Rails, its route; or the endpoint itself, if another one encloses it.
    @routes = ObjectSpace::WeakMap.new

    class << self
      # A route set may be called with no application around it.
      def router(point)
        leave = Requests.call_app(point)
        request = Requests.current
        before = request.router
        request.router = point.self
        lambda do |response|
          request.router = before
          leave.call(response)
        end
      end

      # Rails before 7.1 does not tell a request its route, and no version tells it the route that mounts its engine.
      def endpoint(point)
        request = Requests.current
        route = request&.router && !request.settled && route_to(point.self, request.router)
        return unless route

        before = [request.name, request.prefix]
        pattern = "#{request.prefix}#{pattern_of(route)}"
        request.name = Requests.route(Watch.argument(point).env['REQUEST_METHOD'], pattern)
        request.prefix = pattern.chomp('/') unless route.path.anchored
        # Once a route has answered or raised, the route of an error page does not replace it.
        ->(response) { passed?(response) ? (request.name, request.prefix = before) : request.settled = true }
      end

      # A controller test comes straight here, past the router.
      def action(point)
        leave = Requests.enter(point)
        request = Requests.current
        controller = point.self
        name = Watch.argument(point).to_s
        Guard.run('An action') do
          request.handler = handler(controller.class, name)
          request.name = route_for(controller, name, point.binding.local_variable_get(:request).env) if leave
        end
        leave && lambda do |result|
          request.status = controller.status.to_i
          leave.call(result)
        end
      end

      private

      def route_to(endpoint, router)
        found = @routes[endpoint] ||= router.routes.find { |route| route.app.equal?(endpoint) } || endpoint
        found unless found.equal?(endpoint)
      end

      def passed?(response)
        response.is_a?(Array) && (response[1]['X-Cascade'] || response[1]['x-cascade']) == 'pass'
      end

      def handler(controller, action)
        name = "#{controller.name}##{action}"
        return Frames.of_method(controller.instance_method(action), name) if controller.method_defined?(action)

        file, line = controller.name && Object.const_source_location(controller.name)
        Frames.at(file, line, name) if file
      end

      def route_for(controller, action, env)
        routes = env['action_dispatch.routes'] || (controller._routes if controller.respond_to?(:_routes))
        return unless routes

        wanted = [controller.class.controller_path, action]
        found = routes.routes.select { |route| route.defaults.values_at(:controller, :action) == wanted }
        route = found.find { |candidate| candidate.path.match(env['PATH_INFO'].to_s) } || found.first
        route && Requests.route(env['REQUEST_METHOD'], pattern_of(route))
      end

      def pattern_of(route)
        route.path.spec.to_s.delete_suffix('(.:format)')
      end
    end
  end
end
