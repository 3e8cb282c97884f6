# frozen_string_literal: true

module PgsleuthHook
  # Carries the context into new threads and fibers, and into the tasks of concurrent-ruby's pools, which Rails uses.
  module Handover
    class << self
      def start
        [Thread, Fiber].each do |mod|
          Wrap.method_of(mod, :initialize) { |kept| "::PgsleuthHook::Handover.give(self); #{kept}(*args, &block)" }
        end
        # These two do not call `initialize`.
        %i[start fork].each do |name|
          Wrap.method_of(Thread.singleton_class, name) do |kept|
            "::PgsleuthHook::Handover.give(#{kept}(*args, &block))"
          end
        end
        @started = true
        pools = PgsleuthHook.loaded('Concurrent::RubyExecutorService')
        take_up('Concurrent::RubyExecutorService', pools) if pools
      end

      # Nothing is wrapped in a program that has no driver.
      def take_up(_name, mod)
        return unless defined?(@started)

        Wrap.method_of(mod, :post) { |kept| "#{kept}(*args, &::PgsleuthHook::Handover.task(block))" }
      end

      def give(worker)
        Guard.run('A new thread or fiber') { worker.instance_variable_set(Context::VARIABLE, Context.current.child) }
        worker
      end

      def task(block)
        context = block && Guard.run('A task') { Context.current.child }
        return block unless context

        proc { |*args| within(context) { block.call(*args) } }
      end

      private

      # The pool's thread has the context of whoever made it grow, which is not this task's.
      def within(context)
        holders = [Fiber.current, Thread.current]
        before = [Context.current, Context.of_thread]
        context.claimed = true
        holders.each { |holder| holder.instance_variable_set(Context::VARIABLE, context) }
        yield
      ensure
        holders.zip(before) { |holder, own| holder.instance_variable_set(Context::VARIABLE, own) }
      end
    end
  end
end
