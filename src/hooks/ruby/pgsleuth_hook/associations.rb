# frozen_string_literal: true

module PgsleuthHook
  # Describes the associations of one ActiveRecord model. It works from their options, since asking a reflection for
  # its class or its keys could autoload a file or run a query.
  class Associations
    # One step from a model to another, whose class is nil until it has been loaded.
    Hop = Struct.new(:target, :name, :columns, :target_columns, :type_column, :scoped)

    # The last parts of the names of the classes that the description rests on.
    attr_reader :needs

    # Rails remembers a name that it has worked out, and clears its prepared statements if the class then sets another.
    def self.table_name(model)
      settled = model.instance_variable_defined?(:@table_name) || !model.respond_to?(:compute_table_name, true) ||
                !NAME.bind_call(model.method(:table_name).owner).to_s.start_with?('ActiveRecord::')
      (settled ? model.table_name : model.__send__(:compute_table_name)).to_s.delete('"')
    end

    def initialize(model)
      @model = model
      @needs = []
    end

    def to_a
      # Rails makes a `has_and_belongs_to_many` out of two hidden associations.
      @model._reflections.values.map { |reflection| reflection.parent_reflection || reflection }
            .uniq(&:name).filter_map { |reflection| describe(reflection) }
    end

    private

    def describe(reflection)
      hops = hops_of(@model, reflection, 0)
      return if hops.empty?

      first = hops.first
      last = hops.last
      {
        name: reflection.name, kind: kind(reflection, hops), target: last.name,
        columns: first.columns, targetColumns: hops.size > 2 ? [] : last.target_columns,
        through: (link(reflection, first, last) if hops.size == 2),
        typeColumn: hops.filter_map(&:type_column).first, scoped: (true if hops.any?(&:scoped))
      }
    end

    def kind(reflection, hops)
      return 'generic' unless hops.last.name
      return 'to-one' unless reflection.collection?

      hops.size > 1 ? 'many-to-many' : 'to-many'
    end

    def link(reflection, first, last)
      table = first.target ? Associations.table_name(first.target) : join_table(reflection, last.target)
      { table: table.split('.').last, columns: first.target_columns, targetColumns: last.columns }
    end

    def join_table(reflection, target)
      tables = [reflection.active_record, target].map { |model| Associations.table_name(model) }
      (reflection.options[:join_table] || ::ActiveRecord::ModelSchema.derive_join_table_name(*tables)).to_s
    end

    # Empty while a class that it passes through has not been loaded.
    def hops_of(owner, reflection, depth, class_name = nil)
      return [] if reflection.nil? || depth > 8

      reflection = reflection.parent_reflection || reflection
      return through(owner, reflection, depth + 1) if reflection.options[:through]
      return joined(owner, reflection) if reflection.macro == :has_and_belongs_to_many

      [direct(owner, reflection, class_name)]
    end

    def through(owner, reflection, depth)
      options = reflection.options
      near = hops_of(owner, find(owner, options[:through]), depth)
      middle = near.last&.target
      return [] unless middle

      name = reflection.name.to_s
      source = [*options[:source] || [name.singularize, name]].filter_map { |each| find(middle, each) }.first
      far = hops_of(middle, source, depth, options[:source_type] || options[:class_name])
      return [] if far.empty?

      far.last.scoped ||= !reflection.scope.nil?
      near + far
    end

    def joined(owner, reflection)
      far = hop_to(reflection, reflection.class_name)
      return [] unless far.target

      far.columns = names(reflection.options[:association_foreign_key] || reflection.class_name.foreign_key)
      far.target_columns = primary_key(far.target)
      [Hop.new(nil, nil, primary_key(owner), foreign_key(reflection, nil)), far]
    end

    def direct(owner, reflection, class_name)
      options = reflection.options
      hop = hop_to(reflection, class_name || (reflection.class_name unless options[:polymorphic]))
      named = options[:primary_key] && names(options[:primary_key])
      keys = [foreign_key(reflection, hop.target), named || primary_key(reflection.belongs_to? ? hop.target : owner)]
      hop.columns, hop.target_columns = reflection.belongs_to? ? keys : keys.reverse
      generic = options[:polymorphic] ? reflection.name : options[:as]
      hop.type_column = generic && (options[:foreign_type] || "#{generic}_type").to_s
      hop
    end

    def hop_to(reflection, class_name)
      target = class_name && resolve(reflection.active_record, class_name.to_s)
      scoped = !reflection.scope.nil? || (!target.nil? && target.default_scopes.any?)
      Hop.new(target, target&.name || class_name&.to_s&.delete_prefix('::'), [], [], nil, scoped)
    end

    def foreign_key(reflection, target)
      options = reflection.options
      named = options[:foreign_key] || options[:query_constraints]
      return names(named) if named
      return ["#{options[:as] || reflection.name}_id"] if reflection.belongs_to? || options[:as]

      inverse = target && options[:inverse_of] && find(target, options[:inverse_of])
      # From 7.1 on, Rails takes the key of a declared inverse.
      return foreign_key(inverse, nil) if inverse && (::ActiveRecord.version.segments <=> [7, 1]) >= 0

      [reflection.active_record.name.foreign_key]
    end

    def primary_key(model)
      known = model&.ancestors&.grep(Class)&.filter_map do |each|
        case (key = each.instance_variable_defined?(:@primary_key) && each.instance_variable_get(:@primary_key))
        when String, Array then key
        end
      end
      names(known&.first || 'id')
    end

    # Looks outwards from the model's own namespace, as Rails does.
    def resolve(owner, name)
      @needs << name.split('::').last
      scopes = name.start_with?('::') ? [] : owner.name.to_s.split('::')
      found = scopes.size.downto(0).filter_map do |size|
        PgsleuthHook.loaded([*scopes.first(size), name.delete_prefix('::')].join('::'))
      end
      found.find { |candidate| candidate.is_a?(Class) && candidate < ::ActiveRecord::Base }
    end

    def find(model, name)
      model._reflections[name.to_s] || model._reflections[name.to_sym]
    end

    def names(keys)
      Array(keys).map(&:to_s)
    end
  end
end
