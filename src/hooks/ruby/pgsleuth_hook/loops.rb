# frozen_string_literal: true

module PgsleuthHook
  # Finds the frames of a stack that stand in a loop.
  module Loops
    ITERATORS = /\A(?:
      each_(?:with_index|with_object|slice|cons|entry|pair|key|value|index|line|char|child|row|instance|page) |
      (?:reverse_|find_|paged_)?each | (?:flat_|filter_)?map!? | collect(?:_concat|!)? | with_(?:index|object) |
      times | upto | downto | step | loop | cycle | (?:find_)?in_batches | select!? | filter!? | reject!? | find_all |
      find | detect | find_index | (?:delete|keep)_if | (?:take|drop)_while | all\? | any\? | none\? | one\? | count |
      sum | inject | reduce | (?:group|sort|min|max|minmax|index)_by!? | index_with | sort!? | min | max | partition |
      uniq!? | to_h | zip | grep(?:_v)? | transform_(?:keys|values)!? | fill | foreach
    )\z/x.freeze
    KEYWORD = /\b(?:while|until)\b/.freeze
    KEYWORD_NODES = %i[WHILE UNTIL].freeze

    @lines = {}

    class << self
      # The indexes of the frames that an iterator is repeating. That is the block's frame, if the app gave it a block.
      # Otherwise, as in `books.each(&:publish)`, it is the frame that called the iterator.
      def iterated(locations)
        iterators = locations.each_index.select { |index| index.positive? && iterates?(locations, index) }
        iterators.slice_when { |inner, outer| outer > inner + 1 }.filter_map do |run|
          callee = locations[run.first - 1]
          if block?(callee) && Packages.owner(callee) != :hidden
            run.first - 1
          elsif native?(locations, run.first) && locations[run.last + 1]
            run.last + 1
          end
        end
      end

      # Whether this line is in a `while` or an `until`, which leave no frame. A `for` calls `each`.
      def in_while?(file, line)
        (@lines[file] ||= while_lines(file)).any? { |lines| lines.cover?(line) }
      end

      private

      def iterates?(locations, index)
        location = locations[index]
        # The app may well have a method that is named `find` or `count`, and a block has its method's name.
        return false if Packages.owner(location) == :app && !native?(locations, index)

        ITERATORS.match?(location.base_label.to_s.b) || array_new?(locations, index)
      end

      def array_new?(locations, index)
        locations[index].base_label == 'initialize' && native?(locations, index) && block?(locations[index - 1])
      end

      def block?(location)
        location.label.to_s.b.start_with?('block ')
      end

      # A C function's frame has the place of its caller.
      def native?(locations, index)
        location, outer = locations[index, 2]
        return true if location.path.to_s.start_with?('<internal:')

        !outer.nil? && !block?(location) && location.lineno == outer.lineno && location.path == outer.path
      end

      def while_lines(file)
        source = Builtins::BINREAD.call(file)
        return [] unless KEYWORD.match?(source)

        ranges(Wrap.quietly { RubyVM::AbstractSyntaxTree.parse(source.force_encoding('UTF-8')) })
      rescue SystemCallError, SyntaxError, ArgumentError
        # It is a template, or code that was given with `-e` or `eval`.
        []
      end

      def ranges(node)
        return [node.first_lineno..node.last_lineno] if KEYWORD_NODES.include?(node.type)

        node.children.grep(RubyVM::AbstractSyntaxTree::Node).flat_map { |child| ranges(child) }
      end
    end
  end
end
