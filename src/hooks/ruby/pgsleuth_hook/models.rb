# frozen_string_literal: true

module PgsleuthHook
  # The mapping of ActiveRecord. A model is described once the app has used it, and again as those that it leads to are
  # loaded, so that the hook itself loads nothing.
  module Models
    MESSAGE_BYTES = 200_000

    @started = false
    @places = {}
    @changed = []
    @dependents = {}
    @described = {}
    @version = 0
    @told = {}

    class << self
      def start(base)
        return if @started

        @started = true
        @version += 1
        %i[load_schema! primary_key=].each do |method|
          base.singleton_class.ancestors.each { |mod| watch(mod, method) }
        end
        # `const_source_location` gives the place of the autoloader in many versions of Ruby.
        TracePoint.new(:class) { |point| Guard.run('A model') { declared(point) } if base > point.self }.enable
        nil
      end

      # The messages that the proxy with this mark has yet to get from this process.
      def news(listener)
        refresh unless @changed.empty?
        version, told = @told[listener] || [0, {}]
        return [] if version == @version

        current = @described.dup
        @told[listener] = [@version, current]
        messages(current.reject { |name, json| told[name] == json }.values)
      end

      # They did not arrive.
      def forget(listener)
        @told.delete(listener)
        nil
      end

      private

      def watch(mod, method)
        return unless mod.method_defined?(method, false) || mod.private_method_defined?(method, false)

        Watch.method_of(mod, method) do |point|
          model = point.self
          ->(_result) { @changed << model unless @changed.include?(model) }
        end
      end

      def declared(point)
        name = NAME.bind_call(point.self)
        return unless name

        file, = @places[name]
        @places[name] = [point.path, point.lineno] if file.nil? || file == point.path
      end

      def refresh
        changed = @changed.shift(@changed.size).flat_map { |model| lineage(model) }
        waiting = changed.flat_map { |model| @dependents.fetch(model.name.split('::').last, []) }
        (changed | waiting.uniq.filter_map { |name| PgsleuthHook.loaded(name) }).each do |model|
          Guard.run("The model #{model.name}") { describe(model) }
        end
      end

      # The model, and those whose table it shares. The hidden model of a join table has no class of its name.
      def lineage(model)
        model.ancestors.grep(Class).select do |each|
          each < ::ActiveRecord::Base && !each.abstract_class? && @places.key?(NAME.bind_call(each)) &&
            !each.name.start_with?('ActiveRecord::')
        end
      end

      def describe(model)
        associations = Associations.new(model)
        json = Json.write(table_of(model).merge(associations: associations.to_a))
        associations.needs.each { |name| @dependents[name] = [*@dependents[name]] | [model.name] }
        return if @described[model.name] == json || json.bytesize > MESSAGE_BYTES

        @described[model.name] = json
        @version += 1
      end

      def table_of(model)
        *schema, table = Associations.table_name(model).split('.')
        file, line = @places[model.name]
        columns = (model.instance_variable_get(:@columns_hash) if model.instance_variable_defined?(:@columns_hash))
        {
          name: model.name, file: file && Builtins.absolute(file), line: line, schema: schema.last, table: table,
          parent: lineage(model)[1]&.name, fields: (columns || {}).keys.to_h { |column| [column, column] }
        }
      end

      def messages(tables)
        bytes = 0
        batches = tables.slice_before do |json|
          bytes += json.bytesize + 1
          bytes = json.bytesize if (full = bytes > MESSAGE_BYTES)
          full
        end
        (tables.empty? ? [[]] : batches).map { |batch| %({"models":{"orm":"rails","tables":[#{batch.join(',')}]}}) }
      end
    end
  end
end
