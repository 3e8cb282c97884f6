# frozen_string_literal: true

module PgsleuthHook
  # The settings that libpq would connect with.
  module Settings
    TOLD = /\A(?:host|hostaddr|port|user|password|dbname|service|passfile|channel_binding|gssencmode|ssl\w+)\z/.freeze
    FILES = %w[passfile sslcert sslkey sslrootcert sslcrl sslcrldir].freeze
    PLAIN = {
      'sslmode' => 'disable', 'gssencmode' => 'disable', 'sslnegotiation' => 'postgres', 'sslrootcert' => ''
    }.freeze
    URL = %r{\Apostgres(?:ql)?://(?:([^:@/]*)(?::([^@/]*))?@)?(\[[^\]]*\]|[^:/?]*)(?::(\d*))?(?:/([^?]*))?(?:\?(.*))?\z}
          .freeze

    class << self
      # Those that the app gave, in any of the forms that the driver takes.
      def given(driver, args)
        text = driver.parse_connect_args(*args.map { |arg| arg.is_a?(Hash) ? arg.dup : arg })
        driver.respond_to?(:conninfo_parse) ? values(driver.conninfo_parse(text)) : parse(text)
      end

      # With the defaults and variables, which a named service would outrank. The block connects, and raises.
      def for_door(driver, given, &connect)
        all = (given['service'] ? given : defaults(driver).merge(given)).reject { |_, value| value.empty? }
        unless given['service']
          all['dbname'] ||= all['user']
          all['host'] ||= socket_folder(all['port'], &connect) unless all['hostaddr']
        end
        FILES.each { |key| all[key] &&= Builtins::ABSOLUTE_PATH.call(all[key]) unless all[key] == 'system' }
        all.compact.select { |key, _| TOLD.match?(key) }
      end

      # Those for the leg to the proxy. An older libpq refuses a keyword that it does not know.
      def for_proxy(driver, given, port, password)
        known = driver.conndefaults.map { |option| option[:keyword] }
        place = { 'host' => '127.0.0.1', 'hostaddr' => '127.0.0.1', 'port' => port, 'password' => password }
        given.merge(PLAIN.slice(*known), place.compact).transform_keys(&:to_sym)
      end

      # The app's values of the settings that `for_proxy` changes. `told` are those of `for_door`.
      def replaced(driver, given, told)
        all = values(driver.conndefaults).merge(given, told.slice('host', 'port'))
        [*PLAIN.keys, 'host', 'hostaddr', 'port'].to_h { |key| [key, all[key]] }
      end

      private

      # What libpq does of TLS when nobody has asked is no wish of the app's, which the proxy would have to honour.
      # The service of PGSERVICE has been read into the others.
      def defaults(driver)
        wished = driver.conndefaults.reject do |option|
          option[:keyword] == 'service' || (option[:keyword].start_with?('ssl') && option[:val] == option[:compiled])
        end
        values(wished)
      end

      def values(options)
        options.select { |option| option[:val] }.to_h { |option| option.values_at(:keyword, :val) }
      end

      # The folder is compiled into libpq, which names it only in the error for a socket that is not there.
      def socket_folder(port)
        yield({ host: '', port: '1' }).finish
        nil
      rescue ::PG::Error => e
        folders = Json.utf8(e.message).scan(%r{(/[^\s"»]*)/\.s\.PGSQL\.1\b}).flatten
        folders.find { |folder| Builtins::IS_SOCKET.call("#{folder}/.s.PGSQL.#{port || 5432}") } || folders.first
      end

      # For pg 1.2, which cannot ask libpq.
      def parse(text)
        return parse_url(text) if text.match?(%r{\Apostgres(?:ql)?://})

        text.scan(/(\w+)\s*=\s*(?:'((?:[^'\\]|\\.)*)'|((?:[^\s\\]|\\.)*))/m)
            .to_h { |key, quoted, bare| [key, (quoted || bare).gsub(/\\(.)/m, '\1')] }
      end

      def parse_url(text)
        *parts, query = URL.match(text)&.captures || raise(ArgumentError, 'not a URL with one host')
        parts[2] = parts[2].delete('[]')
        pairs = %w[user password host port dbname].zip(parts) + query.to_s.split('&').map { _1.split('=', 2) }
        pairs.reject { |_, value| value.to_s.empty? }.to_h.transform_values do |value|
          value.b.gsub(/%\h\h/) { |escape| escape[1, 2].hex.chr }.force_encoding('UTF-8')
        end
      end
    end
  end
end
