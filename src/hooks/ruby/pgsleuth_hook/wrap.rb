# frozen_string_literal: true

module PgsleuthHook
  # Replaces a method in its own class, where watching will not do. A prepended module would recurse without end once a
  # gem, such as rack-mini-profiler, made an alias chain of the same method.
  module Wrap
    HERE = "#{__dir__}/"
    # The wrappers are in no file, so that a coverage tool that counts evaluated code passes them over.
    SOURCE = "#{HERE}(wrapper)"

    class << self
      # Defines `name` as the source that the block gives for the original's new name. The source sees `args` and
      # `block`. It is a string because a method made from a block could not be called in another Ractor.
      def method_of(mod, name, word = name)
        kept = "pgsleuth_#{word}"
        original = own_method(mod, name)
        return if original.nil? || mod.private_method_defined?(kept, false)

        hidden = mod.private_method_defined?(name)
        quietly do
          mod.define_method(kept, original)
          mod.class_eval <<~RUBY, SOURCE, 1 # rubocop:disable Style/EvalWithLocation
            private :#{kept}                         # private :pgsleuth_exec
            ruby2_keywords def #{name}(*args, &block) # ruby2_keywords def exec(*args, &block)
              #{yield kept}                          #   pgsleuth_exec(*args, &block)
            rescue ::StandardError => e
              ::PgsleuthHook::Wrap.hide(e)
              ::Kernel.raise
            end
          RUBY
          mod.__send__(:private, name) if hidden
          # Ruby warns when a method is defined again, as pg's `async_api=` does, unless it has an alias.
          mod.__send__(:private, mod.define_method("#{kept}_wrapper", own_method(mod, name)))
        end
        nil
      end

      # Makes a backtrace read as it would without the hook. A C function's frame has the place of its caller.
      def hide(error)
        lines = error.backtrace
        return if lines.nil? || error.frozen?

        shown = lines.each_with_index.filter_map do |line, index|
          next line unless line.start_with?(HERE)

          place = line[/\A.*:\d+:/]
          next unless lines[index + 1]&.start_with?(place)

          outer = lines.drop(index).find { |other| !other.start_with?(HERE) }
          "#{outer[/\A.*:\d+:/]}#{line.delete_prefix(place)}" if outer
        end
        error.set_backtrace(shown)
        nil
      rescue StandardError
        nil
      end

      def quietly
        verbose = $VERBOSE
        $VERBOSE = nil
        yield
      ensure
        $VERBOSE = verbose
      end

      private

      def own_method(mod, name)
        return unless mod.method_defined?(name) || mod.private_method_defined?(name)

        prepended = mod.ancestors.take_while { |ancestor| !ancestor.equal?(mod) }
        found = mod.instance_method(name)
        found = found.super_method while found && prepended.include?(found.owner)
        found
      end
    end
  end
end
