# frozen_string_literal: true

module PgsleuthHook
  # Changes the environment of each program that this process starts. Open3, Rake and Bundler all use these methods.
  module Children
    class << self
      def start
        [Kernel, Kernel.singleton_class].each do |mod|
          %i[system spawn exec].each { |name| wrap(mod, name, :for_spawn) }
          # A command in backticks takes no environment, so it runs as the `IO.popen` that it stands for.
          Wrap.method_of(mod, :`, 'backticks') do |kept|
            "::PgsleuthHook::Children.output(args) || #{kept}(*args, &block)"
          end
        end
        %i[spawn exec].each { |name| wrap(Process.singleton_class, name, :for_spawn) }
        wrap(IO.singleton_class, :popen, :for_popen)
        nil
      end

      # The arguments are `[env,] command... [, options]`.
      def for_spawn(args)
        changed = Guard.run('A child process') do
          given = Hash.try_convert(args.first)
          command = given ? args.drop(1) : args
          [changed_env(given || {}, [command.last]), *command] unless command.empty?
        end
        changed || args
      end

      # The arguments are `[env,] command [, mode] [, options]`. A command that is an array is like `spawn`'s arguments.
      def for_popen(args)
        changed = Guard.run('A child process') do
          outer = Hash.try_convert(args.first)
          command, *rest = outer ? args.drop(1) : args
          next if command.nil? || command == '-'
          next [changed_env(outer || {}, [rest.last]), command, *rest] unless command.is_a?(Array)

          inner = Hash.try_convert(command.first)
          command = command.drop(1) if inner
          # Ruby uses the outer variables alone if there are both.
          [changed_env(outer || inner || {}, [command.last, rest.last]), command, *rest]
        end
        changed || args
      end

      # What a command in backticks prints, or nil if it can run as it is.
      def output(args)
        return unless args.size == 1 && args.first.is_a?(String) && args.first != '-'

        changes = Guard.run('A child process') { Environment.changes({}, true) }
        pipe = open_pipe(changes, args.first) unless changes.nil? || changes.empty?
        pipe&.read
      ensure
        pipe&.close
      end

      private

      # The backticks raise their own error for a command that cannot be started.
      def open_pipe(changes, command)
        Builtins::POPEN.call(changes, command)
      rescue SystemCallError, ArgumentError
        nil
      end

      def wrap(mod, name, change)
        Wrap.method_of(mod, name, "child_#{name}") do |kept|
          "#{kept}(*::PgsleuthHook::Children.#{change}(args), &block)"
        end
      end

      def changed_env(given, options)
        inherits = options.grep(Hash).none? { |each| each[:unsetenv_others] }
        given.merge(Environment.changes(given, inherits))
      end
    end
  end
end
