# frozen_string_literal: true

module PgsleuthHook
  # Follows the tests of Minitest and RSpec.
  module Tests
    # Only these calls make a process a test process: a console or a Rake task may load the same libraries.
    RUNNERS = {
      'Minitest' => %i[autorun run],
      'Rails::TestUnit::Runner' => %i[run],
      'RSpec::Core::Runner' => %i[autorun run]
    }.freeze

    @count = 0
    @running = {}.compare_by_identity
    @process = false

    class << self
      def take_up(name, mod)
        case name
        when 'Minitest::Test' then Watch.method_of(mod, :run) { |point| minitest(point.self) }
        when 'RSpec::Core::Example' then Watch.method_of(mod, :run) { |point| rspec(point.self, Watch.argument(point)) }
        when /Memoized\z/ then Watch.method_of(mod, :fetch_or_store) { |point| let(Watch.argument(point)) }
        else RUNNERS.fetch(name).each { |runner| Watch.method_of(mod.singleton_class, runner) { @process = true } }
        end
      end

      def process?
        @process
      end

      # The running test, unless there are several.
      def only
        @running.keys.first if @running.size == 1
      end

      private

      def minitest(instance)
        name = instance.name.to_s
        file, = instance.class.instance_method(name).source_location if instance.class.method_defined?(name)
        # A spec's number changes when another is written above it.
        enter("#{instance.class.name}##{name.sub(/\Atest_\d{4}_(?!anonymous\z)/, '')}", file, instance)
      end

      # An example with no description gets one only as it ends, and with values in it.
      def rspec(example, instance)
        metadata = example.metadata
        name = metadata[:full_description].to_s
        name = "#{name.strip} [#{metadata[:scoped_id]}]" if metadata[:description].to_s.empty?
        enter(name, metadata[:absolute_file_path] || metadata[:file_path], instance)
      end

      def enter(name, file, instance)
        file &&= File.absolute_path(file, ROOT)
        test = Test.new(Json.write({ id: @count += 1, name: name[0, 500], file: file }), instance)
        context = Context.current
        before = [context.given_test, context.given_phase]
        context.given_test = test
        context.given_phase = nil
        @process = @running[test] = true
        lambda do |_result|
          context.given_test, context.given_phase = before
          @running.delete(test)
          test.instance = nil
          test.ended = true
        end
      end

      # A `let` is a fixture even where the test is first to ask for it. The subject is what is being tested.
      def let(name)
        context = Context.current
        group = context.test&.instance.class
        return if group.method_defined?(:subject) && group.instance_method(:subject).original_name == name

        before = context.given_phase
        context.given_phase = Phases::SETUP
        ->(_result) { context.given_phase = before }
      end
    end
  end
end
