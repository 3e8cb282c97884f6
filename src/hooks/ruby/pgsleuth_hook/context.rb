# frozen_string_literal: true

module PgsleuthHook
  # What one fiber is working on. It is kept on the fiber, as Rails copies fiber-local variables between threads.
  class Context
    VARIABLE = :@pgsleuth_context
    # The contexts of threads that are being started.
    UNDELIVERED = {}.compare_by_identity
    # How often a thread with no context waits a millisecond for one. After a fork, none may come.
    TURNS = 500

    class << self
      def current
        fiber = Fiber.current
        return fiber.instance_variable_get(VARIABLE) if fiber.instance_variable_defined?(VARIABLE)

        # A thread's first fiber has the thread's context. So has an enumerator's, which Ruby makes by itself.
        own = fiber.respond_to?(:blocking?) && !fiber.blocking? ? new : of_thread
        own = own.copy if own.claimed
        own.claimed = true
        fiber.instance_variable_set(VARIABLE, own)
      end

      def of_thread
        thread = Thread.current
        return thread.instance_variable_get(VARIABLE) if thread.instance_variable_defined?(VARIABLE)

        TURNS.times do
          break if UNDELIVERED.empty?

          # `Thread.pass` would return at once while the starting thread is off the CPU.
          Builtins::SELECT.call(nil, nil, nil, 0.001)
          return thread.instance_variable_get(VARIABLE) if thread.instance_variable_defined?(VARIABLE)
        end
        thread.instance_variable_set(VARIABLE, new)
      end
    end

    # `begun` is the innermost unit that began on this fiber. `beneath` counts the frames under it, or under the test.
    attr_reader :begun, :beneath, :given_unit, :given_test
    attr_accessor :claimed, :given_phase

    def initialize(unit = nil, test = nil, phase = nil)
      @given_unit = unit
      @given_test = test
      @given_phase = phase
      @begun = nil
      @beneath = 0
      @claimed = false
      @pending = {}.compare_by_identity
    end

    # Begins a unit or a test at the watched call. Gives what puts the context back.
    def enter(point, unit, test = @given_test)
      before = [@given_unit, @given_test, @given_phase, @begun, @beneath]
      @beneath = frames_beneath(point)
      @given_unit = @begun = unit
      @given_test = test
      @given_phase = nil
      -> { @given_unit, @given_test, @given_phase, @begun, @beneath = before }
    end

    # A thread that outlives its unit may be a pool's, and goes on to serve others.
    def unit
      running(@given_unit) || running(Context.of_thread.given_unit)
    end

    # A server that the suite started works for whichever test is running.
    def test
      running(@given_test) || running(Context.of_thread.given_test) || Tests.only
    end

    # A thread that a fixture started is part of the fixture only while the same test runs.
    def phase(stack)
      stack.phase || (@given_phase if @given_phase == Phases::MIGRATION || test.equal?(@given_test))
    end

    def copy
      Context.new(@given_unit, @given_test, @given_phase)
    end

    # The context for work that is handed from here to another thread or fiber.
    def child
      unit = self.unit
      Context.new(unit, test, unit&.kind == 'request' ? nil : phase(Stack.here(@beneath)))
    end

    # What is to be done as each open call of a watched method ends.
    def pending(code)
      @pending[code] ||= []
    end

    private

    def frames_beneath(point)
      locations = caller_locations(1) || []
      path = point.path
      locations.size - 1 - (locations.index { |location| location.path == path } || 0)
    end

    def running(work)
      work unless work.nil? || work.ended
    end
  end
end
