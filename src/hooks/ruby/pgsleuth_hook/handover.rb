# frozen_string_literal: true

module PgsleuthHook
  # Carries the context into new threads and fibers, and into the tasks of concurrent-ruby's pools, which Rails uses.
  module Handover
    @started = false
    @pools = []

    class << self
      def start
        [Thread, Fiber].each do |mod|
          Wrap.method_of(mod, :initialize) { |kept| "::PgsleuthHook::Handover.give(self); #{kept}(*args, &block)" }
        end
        # These two do not call `initialize`, so their thread may be running before it is given anything.
        %i[start fork].each do |name|
          Wrap.method_of(Thread.singleton_class, name) do |kept|
            'context = ::PgsleuthHook::Handover.announce; ' \
              "begin; thread = #{kept}(*args, &block); ensure; ::PgsleuthHook::Handover.deliver(context, thread); end"
          end
        end
        @started = true
        @pools.each { |pool| add_pool(pool) }
        nil
      end

      # Nothing is wrapped in a program that has no driver.
      def add_pool(pool)
        @pools |= [pool]
        Wrap.method_of(pool, :post) { |kept| "#{kept}(*args, &::PgsleuthHook::Handover.task(block))" } if @started
      end

      def give(worker)
        Guard.run('A new thread or fiber') { worker.instance_variable_set(Context::VARIABLE, Context.current.child) }
        nil
      end

      def announce
        Guard.run('A new thread') { Context.current.child.tap { |context| Context::UNDELIVERED[context] = true } }
      end

      def deliver(context, thread)
        Guard.run('A new thread') do
          thread&.instance_variable_set(Context::VARIABLE, context) if context
          Context::UNDELIVERED.delete(context)
        end
        nil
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
