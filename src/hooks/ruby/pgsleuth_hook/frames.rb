# frozen_string_literal: true

module PgsleuthHook
  # Turns a stack into the frames that the proxy is sent: `[file, line, function, *flags]`, innermost first.
  module Frames
    LIMIT = 32
    OF_EACH_PACKAGE = 4
    TEMPLATE = /\.(?:erb|haml|slim|jbuilder|builder|rabl|arb)\z/.freeze
    # The method that Rails or Tilt compiles a template to. Its name differs from run to run.
    COMPILED = /\A_.+__\d+_\d+\z|\A__tilt_/.freeze
    FILE_BODIES = ['<main>', '<top (required)>'].freeze

    class << self
      def of(locations)
        iterated = Loops.iterated(locations)
        shown = locations.each_index.reject { |index| Packages.owner(locations[index]) == :hidden }
        # A C function's frame repeats its caller's place, as does a block on one line. Each place is sent once.
        places = shown.chunk_while { |inner, outer| same_place?(locations[inner], locations[outer]) }
        counts = Hash.new(0)
        places.filter_map do |indexes|
          location, outer = locations[indexes.last, 2]
          owner = Packages.owner(location)
          frame(location, outer, owner, (indexes & iterated).any?) if room?(counts, owner)
        end
      end

      def of_method(method, name)
        file, line = method.source_location
        at(file, line, name) if file
      end

      def at(file, line, name)
        [Builtins.absolute(file), line, name, *('package' unless Packages.owner_of(file) == :app)]
      end

      def app?(frame)
        !frame.drop(3).include?('package')
      end

      private

      def same_place?(inner, outer)
        inner.lineno == outer.lineno && inner.path == outer.path
      end

      def room?(counts, owner)
        return (counts[:app] += 1) <= LIMIT if owner == :app

        (counts[owner] += 1) <= OF_EACH_PACKAGE && (counts[:packages] += 1) <= LIMIT
      end

      def frame(location, outer, owner, iterated)
        file = location.absolute_path || Builtins.absolute(location.path)
        flags = []
        flags << 'loop' if iterated || Loops.in_while?(file, location.lineno)
        flags << 'callback' if owner == :app && callback?(location, outer, iterated)
        flags << 'package' unless owner == :app
        [file, location.lineno, template?(location) ? file[%r{[^/]*\z}] : location.base_label.to_s, *flags]
      end

      # Ruby's own methods and an ORM's iterators call a block on behalf of the app.
      def callback?(location, outer, iterated)
        return false if outer.nil? || FILE_BODIES.include?(location.label) || outer.path.to_s.start_with?('<internal:')

        owner = Packages.owner(outer)
        owner == :hidden ? !iterated : owner != :app
      end

      def template?(location)
        TEMPLATE.match?(location.path.to_s.b) || COMPILED.match?(location.base_label.to_s.b)
      end
    end
  end
end
