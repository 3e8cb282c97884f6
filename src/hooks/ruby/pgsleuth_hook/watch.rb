# frozen_string_literal: true

module PgsleuthHook
  # Follows the calls of single methods with a TracePoint that is aimed at each. Unlike a wrapper, that adds nothing to
  # a backtrace, and cannot clash with a gem that patches the same method.
  module Watch
    # The result of a call that an exception ended.
    RAISED = Object.new.freeze

    @watched = ObjectSpace::WeakMap.new

    class << self
      # A method that this version of the library lacks is passed over.
      def method_of(mod, name, &enter)
        return unless mod.method_defined?(name) || mod.private_method_defined?(name)

        calls(mod.instance_method(name), &enter)
      end

      # Yields each call of a method or a block. The block may give a Proc, which is called with that call's result.
      def calls(target, &enter)
        code = RubyVM::InstructionSequence.of(target)
        return if code.nil? || @watched.key?(code)

        @watched[code] = code
        what = code.base_label
        events = target.is_a?(Proc) ? %i[b_call b_return] : %i[call return]
        exits = code.trace_points.filter_map { |line, event| line if event == events.last }
        TracePoint.new(*events) { |point| Guard.run(what) { step(point, code, exits, enter) } }.enable(target: target)
        nil
      end

      def argument(point)
        name = point.parameters.dig(0, 1)
        point.binding.local_variable_get(name) if name
      end

      private

      def step(point, code, exits, enter)
        pending = Context.current.pending(code)
        if point.event == :return || point.event == :b_return
          leave = pending.pop
          leave.call(result(point, exits)) if leave.is_a?(Proc)
        else
          # The place is taken first, so that a fault cannot upset the pairs. A block's own blocks fire too.
          pending.push(nil)
          pending[-1] = enter.call(point) if point.event == :call || point.lineno == code.first_lineno
        end
      end

      # A TracePoint is not told of an exception. The call then gives nil, from a line that has no `return` or `end`.
      def result(point, exits)
        value = point.return_value
        nil.equal?(value) && !exits.include?(point.lineno) ? RAISED : value
      end
    end
  end
end
