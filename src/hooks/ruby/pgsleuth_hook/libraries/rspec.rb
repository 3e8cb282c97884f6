# frozen_string_literal: true

module PgsleuthHook
  # Each example of RSpec is a test.
  module Examples
    Library.declare('RSpec', version: 'RSpec::Core::Version::STRING', majors: 3..4) do |library|
      library.watch('RSpec::Core::Example', :run) { |point| Examples.run(point) }
      %w[ThreadsafeMemoized NonThreadSafeMemoized].each do |memoized|
        library.watch("RSpec::Core::MemoizedHelpers::#{memoized}", :fetch_or_store) do |point|
          Examples.let(Watch.argument(point))
        end
      end
    end

    class << self
      def run(point)
        example = point.self
        file = example.metadata[:absolute_file_path] || example.metadata[:file_path]
        Tests.around(point, name_of(example), file, Watch.argument(point)) do
          example.execution_result.status == :passed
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

      private

      # An example with no description gets one only as it ends, and with values in it.
      def name_of(example)
        metadata = example.metadata
        name = metadata[:full_description].to_s
        # rspec-parameterized makes a group for each row of parameters, and describes it with their values.
        rows = example.example_group.parent_groups.select { |group| parameters?(group) }
        name = rows.reduce(name) { |text, group| text.sub(" #{group.metadata[:description]}", '') }
        return name unless metadata[:description].to_s.empty?

        "#{name.strip} [#{rows.empty? ? metadata[:scoped_id] : metadata[:scoped_id][/\d+\z/]}]"
      end

      def parameters?(group)
        group.metadata[:block]&.source_location&.first.to_s.include?('/rspec/parameterized')
      end
    end
  end
end
