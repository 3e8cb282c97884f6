# frozen_string_literal: true

module PgsleuthHook
  # The pg gem. Its methods are written in C and call no other through Ruby, so each name is wrapped.
  module Driver
    STATEMENTS = [
      *%w[exec exec_params exec_prepared prepare].flat_map { |name| [name, "sync_#{name}", "async_#{name}"] },
      'query', 'async_query', 'send_query', 'send_query_params', 'send_query_prepared', 'send_prepare'
    ].map(&:to_sym).freeze
    CONNECTS = %i[new connect open setdb setdblogin async_connect sync_connect connect_start].freeze
    RESETS = %i[reset async_reset].freeze

    LIBRARY = Library.declare('pg', version: 'PG::VERSION', majors: 1..1) do |library|
      # The gem's Ruby half must be there too.
      library.patch('PG::Connection') { |driver| Driver.wrap(driver) if driver.respond_to?(:parse_connect_args) }
    end

    class << self
      def wrap(driver)
        STATEMENTS.each do |name|
          Wrap.method_of(driver, name) { |kept| "::PgsleuthHook::Driver.before(self); #{kept}(*args, &block)" }
        end
        CONNECTS.each do |name|
          Wrap.method_of(driver.singleton_class, name) do |kept|
            "::PgsleuthHook::Door.connect(self, :#{kept}, args, &block)"
          end
        end
        Address::READERS.each do |name|
          Wrap.method_of(driver, name) { |kept| "::PgsleuthHook::Address.read(self, :#{name}, #{kept}(*args, &block))" }
        end
        RESETS.each do |name|
          Wrap.method_of(driver, name) { |kept| "::PgsleuthHook::Address.truthfully(self) { #{kept}(*args, &block) }" }
        end
        Sockets.start
        Handover.start
      end

      def before(connection)
        Guard.run('pg') do
          usable = LIBRARY.known? && !connection.finished? && connection.status == ::PG::CONNECTION_OK
          Link.of(connection).tell if usable
        end
        nil
      end
    end
  end
end
