# frozen_string_literal: true

module PgsleuthHook
  Test = Struct.new(:json, :instance, :skipped, :ended)

  # Begins and ends the tests of any runner.
  module Tests
    @running = {}.compare_by_identity

    class << self
      # The running test, unless there are several.
      def only
        @running.keys.first if @running.size == 1
      end

      # Makes a test of the watched call. Gives what ends it, which asks `passed` how it went.
      def around(point, name, file, instance, &passed)
        id = Identity.next_id
        hello = Identity.hello
        name = name[0, Units::MAX_NAME]
        test = Test.new(Json.write({ id: id, name: name, file: file && Builtins.absolute(file) }), instance)
        context = Context.current
        # A command that runs tests only hosts them.
        Units.finish(context.unit) if context.unit&.kind == 'command'
        leave = context.enter(point, nil, test)
        @running[test] = true
        lambda do |result|
          leave.call
          @running.delete(test)
          test.instance = nil
          test.ended = true
          failed = Watch::RAISED.equal?(result) || test.skipped || !passed.call
          Ends.add(id, 'test', name, failed, false) if hello.equal?(Identity.hello)
        end
      end

      # The file in which a test's method is written.
      def file_of(instance, name)
        instance.class.instance_method(name).source_location&.first if instance.class.method_defined?(name)
      end
    end
  end
end
