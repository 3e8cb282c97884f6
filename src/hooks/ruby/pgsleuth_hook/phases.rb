# frozen_string_literal: true

module PgsleuthHook
  # Reads from a stack whether it is a migration's, a factory's, or a test's set-up or tear-down.
  module Phases
    SETUP = 'setup'
    MIGRATION = 'migration'

    MIGRATORS = %w[
      /active_record/migration.rb /active_record/schema.rb /active_record/tasks/database_tasks.rb
      /sequel/extensions/migration.rb
    ].freeze
    FIXTURES = %w[/rspec/core/hooks.rb /active_record/fixtures.rb /factory_bot/factory_runner.rb].freeze
    TEST_UNIT_HOOKS = %w[run_setup run_cleanup run_teardown run_startup run_shutdown].freeze
    MINITEST_HOOKS = %w[before_setup setup after_setup before_teardown teardown after_teardown].freeze
    MINITEST_SPEC_HOOKS = %w[before after let].freeze

    class << self
      def of(locations)
        return MIGRATION if locations.any? { |location| migrator?(location) }

        SETUP if setup?(locations)
      end

      private

      # Rails keeps its middleware that looks for pending migrations in the same file.
      def migrator?(location)
        location.path.to_s.end_with?(*MIGRATORS) && location.base_label != 'call'
      end

      # The innermost frame of the test's runner decides, since an `around` hook encloses the test itself.
      def setup?(locations)
        locations.each_cons(2) do |callee, location|
          path = location.path.to_s
          label = location.base_label
          return true if path.end_with?(*FIXTURES)
          return true if path.end_with?('/minitest/spec.rb') && MINITEST_SPEC_HOOKS.include?(label)
          return label != 'run_test' if path.include?('/test/unit/') && ['run_test', *TEST_UNIT_HOOKS].include?(label)
          next unless label == 'run'
          return MINITEST_HOOKS.include?(callee.base_label) if path.end_with?('/minitest/test.rb')
          return false if path.end_with?('/rspec/core/example.rb')
        end
        false
      end
    end
  end
end
