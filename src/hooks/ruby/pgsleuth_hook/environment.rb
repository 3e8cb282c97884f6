# frozen_string_literal: true

module PgsleuthHook
  # The variables that pgsleuth changed for its command. This process sees them as they were, and its children as
  # pgsleuth made them, since a child may have no hook.
  module Environment
    class << self
      def start
        path = Builtins.variable('RUN')
        return unless path

        @run = Json.read(Builtins::BINREAD.call(path))
        @run.fetch('redirects').flat_map(&:to_a).each do |name, values|
          ENV[name] = values['original'] if Builtins::ENV_GET.call(name)&.b == values['redirected']&.b
        end
        Children.start
      rescue Errno::ENOENT
        # The run is over, and this process was started by a daemon that outlived it.
        nil
      end

      # What to change for a child that is given these variables, and also this process's if it `inherits`.
      def changes(given, inherits)
        read = ->(name) { given.fetch(name) { Builtins::ENV_GET.call(name) if inherits }&.to_str&.b }
        changes = @run.fetch('variables').reject { |name, _| read.call(name) }
        @run.fetch('loaders').each do |loader|
          name = loader['name']
          value = with_part(changes[name]&.b || read.call(name), loader)
          changes[name] = value if value
        end
        changes.merge(*redirects(read))
      end

      private

      # The redirected values of each group whose variables all have their original values.
      def redirects(read)
        groups = @run.fetch('redirects').select do |group|
          group.all? { |name, values| read.call(name) == values['original']&.b }
        end
        groups.map { |group| group.transform_values { |values| values['redirected'] } }
      end

      # Gives nil if the part is there already.
      def with_part(value, loader)
        part, separator = loader.values_at('part', 'separator').map(&:b)
        return part if value.nil? || value.strip.empty?
        return if [separator, value, separator].join.include?(separator + part + separator)

        (loader['first'] ? [part, value] : [value, part]).join(separator)
      end
    end
  end
end
