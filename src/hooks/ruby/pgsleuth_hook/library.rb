# frozen_string_literal: true

module PgsleuthHook
  # A gem that the hook follows. Each has a file in `libraries`, which declares its versions and the classes it patches.
  class Library
    @patches = {}

    class << self
      # `version` is the name of the constant that holds the gem's version, and `majors` are the versions it may have.
      def declare(name, version:, majors:, &declarations)
        library = new(name, version, majors)
        # This reports a version in which none of the patched classes is left.
        library.patch(version.split('::').first) { nil }
        declarations.call(library)
        library
      end

      def on_class(name, &patch)
        (@patches[name] ||= []) << patch
        nil
      end

      # The end of a class body is seen however its file was loaded: by Bootsnap, Zeitwerk or `require_relative`.
      def start
        TracePoint.new(:end) { |point| apply(NAME.bind_call(point.self), point.self) }.enable
        @patches.each_key do |name|
          found = PgsleuthHook.loaded(name)
          apply(name, found) if found.is_a?(Module)
        end
      end

      private

      def apply(name, mod)
        @patches[name]&.each { |patch| Guard.run(name) { patch.call(mod) } }
      end
    end

    def initialize(name, version, majors)
      @name = name
      @version = version
      @majors = majors
      @known = nil
    end

    # Yields each of these classes whenever its body ends. A class may be reopened, so the block must bear a repeat.
    def patch(*names)
      names.each { |name| Library.on_class(name) { |mod| yield mod if known? } }
      nil
    end

    # Yields each call of an instance method, as `Watch.calls` does.
    def watch(name, method, &enter)
      patch(name) { |mod| Watch.method_of(mod, method) { |point| enter.call(point) if known? } }
    end

    # A gem may define its version after its classes, and counts as known until then.
    def known?
      return @known unless @known.nil?

      version = PgsleuthHook.loaded(@version)
      return true unless version.is_a?(String)

      @known = @majors.cover?(version.to_i)
      Notes.add('stepped-aside', "#{@name} #{version} is not known") unless @known
      @known
    end
  end
end
