# frozen_string_literal: true

module PgsleuthHook
  # Takes up the pg gem. Its methods are written in C and call no other through Ruby, so each name is wrapped.
  module Driver
    STATEMENTS = [
      *%w[exec exec_params exec_prepared prepare].flat_map { |name| [name, "sync_#{name}", "async_#{name}"] },
      'query', 'async_query', 'send_query', 'send_query_params', 'send_query_prepared', 'send_prepare'
    ].map(&:to_sym).freeze
    CONNECTS = %i[new connect open setdb setdblogin async_connect sync_connect].freeze

    class << self
      def take_up(_name, driver)
        # The gem's Ruby half must be there too.
        return unless driver.respond_to?(:parse_connect_args)

        STATEMENTS.each do |name|
          Wrap.method_of(driver, name) { |kept| "::PgsleuthHook::Driver.before(self); #{kept}(*args, &block)" }
        end
        CONNECTS.each do |name|
          Wrap.method_of(driver.singleton_class, name) do |kept|
            "::PgsleuthHook::Door.connect(self, :#{kept}, args, &block)"
          end
        end
        Handover.start
      end

      def before(connection)
        Guard.run('pg') do
          Link.of(connection).tell if known? && !connection.finished? && connection.status == ::PG::CONNECTION_OK
        end
        nil
      end

      # The gem defines its version after its connection.
      def known?
        return true if !defined?(::PG::VERSION) || ::PG::VERSION.start_with?('1.')

        Notes.add('stepped-aside', "pg #{::PG::VERSION} is not known")
        false
      end
    end
  end
end
