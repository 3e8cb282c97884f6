# frozen_string_literal: true

module PgsleuthHook
  # Has a connection that was led through the proxy go on reporting the server that the app asked for.
  module Address
    VARIABLE = :@pgsleuth_settings
    READERS = %i[host hostaddr port conninfo].freeze

    class << self
      # `settings` are the app's values of those that were changed for the proxy.
      def remember(connection, settings)
        connection.instance_variable_set(VARIABLE, settings)
        connection
      end

      # Gives what the reader would have answered without the proxy.
      def read(connection, reader, actual)
        settings = connection.instance_variable_defined?(VARIABLE) && connection.instance_variable_get(VARIABLE)
        return actual unless settings

        host, address, port = settings.values_at('host', 'hostaddr', 'port').map { |list| list&.slice(/[^,]+/) }
        case reader
        when :host then host || address || actual
        when :hostaddr then address || resolve(host.to_s)
        when :port then (port || 5432).to_i
        else actual.map { |option| option.merge(val: settings.fetch(option[:keyword], option[:val])) }
        end
      end

      # The driver reads its own settings to connect again, and must then find the proxy's.
      def truthfully(connection)
        settings = connection.instance_variable_defined?(VARIABLE) && connection.instance_variable_get(VARIABLE)
        remember(connection, nil) if settings
        yield
      ensure
        remember(connection, settings) if settings
      end

      private

      def resolve(host)
        return '' if host.empty? || host.start_with?('/', '@')

        found = ::Addrinfo.getaddrinfo(host, nil, nil, :STREAM)
        (found.find(&:ipv4?) || found.first).ip_address
      rescue ::SocketError
        ''
      end
    end
  end
end
