# frozen_string_literal: true

module PgsleuthHook
  # `router` and `prefix` are those of the Rails engine that is being served. `settled` means that the route is final.
  Request = Struct.new(:id, :route, :handler, :router, :prefix, :settled, :ended)
  Test = Struct.new(:json, :instance, :ended)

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

          # `Thread.pass` would return at once while the starting thread is off the CPU, and tests replace `sleep`.
          IO.select(nil, nil, nil, 0.001)
          return thread.instance_variable_get(VARIABLE) if thread.instance_variable_defined?(VARIABLE)
        end
        thread.instance_variable_set(VARIABLE, new)
      end
    end

    # `beneath` counts the frames under a request that began on this fiber, and is nil if none did.
    attr_accessor :beneath, :claimed, :given_request, :given_test, :given_phase

    def initialize(request = nil, test = nil, phase = nil)
      @given_request = request
      @given_test = test
      @given_phase = phase
      @beneath = nil
      @claimed = false
      @pending = {}.compare_by_identity
    end

    # A thread that outlives its request may be a pool's, and goes on to serve others.
    def request
      running(@given_request) || running(Context.of_thread.given_request)
    end

    # A server that the suite started works for whichever test is running.
    def test
      running(@given_test) || running(Context.of_thread.given_test) || Tests.only
    end

    def phase(stack)
      return stack.phase if stack.phase == Phases::MIGRATION

      test = self.test
      return Tests.process? ? Phases::SETUP : @given_phase unless test

      stack.phase || (@given_phase if test.equal?(@given_test))
    end

    def copy
      Context.new(@given_request, @given_test, @given_phase)
    end

    # The context for work that is handed from here to another thread or fiber.
    def child
      request = self.request
      Context.new(request, test, request ? nil : phase(Stack.here(0)))
    end

    # What is to be done as each open call of a watched method ends.
    def pending(code)
      @pending[code] ||= []
    end

    private

    def running(work)
      work unless work.nil? || work.ended
    end
  end
end
