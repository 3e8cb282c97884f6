# frozen_string_literal: true

module PgsleuthHook
  # Tells the app's frames from those of Ruby, of installed gems and of the hook.
  module Frames
    LIMIT = 32
    INSTALLED = %r{/gems/[^/]+-\d[^/]*/|/bundler/gems/|/rubygems-integration/|/vendor/bundle/}.freeze
    BINSTUB = %r{/bin/(?:bundle|rails|rake|rspec|spring|puma|rackup|sidekiq)\z}.freeze
    # Such as `(eval)`, `<internal:kernel>` and `inline template`.
    NO_FILE = /\A[(<]|\A\w+ template\z/.freeze
    TEMPLATE = /\.(?:erb|haml|slim|jbuilder|builder|rabl|arb)\z/.freeze
    # The method that Rails or Tilt compiles a template to. Its name differs from run to run.
    COMPILED = /\A_.+__\d+_\d+\z|\A__tilt_/.freeze
    RUBY_FOLDERS = %w[rubylibprefix rubyarchdir sitedir sitearchdir vendordir vendorarchdir bindir].freeze

    @own = {}

    class << self
      # Innermost first. A C function's frame repeats its caller's place, so of equal places the outermost is kept.
      def of_app(locations)
        frames = locations.select { |location| app?(location) }.map { |location| frame(location) }
        frames.chunk_while { |inner, outer| inner.first(2) == outer.first(2) }.map(&:last).first(LIMIT)
      end

      # The line of a template, though it be a gem's.
      def template(locations)
        found = locations.find { |location| template?(location) && !NO_FILE.match?(location.path.b) }
        found && frame(found)
      end

      def of_method(method, name)
        file, line = method.source_location
        [File.absolute_path(file, ROOT), line, name] if file
      end

      private

      def frame(location)
        file = location.absolute_path || File.absolute_path(location.path, ROOT)
        [file, location.lineno, template?(location) ? File.basename(file) : location.base_label.to_s]
      end

      def template?(location)
        TEMPLATE.match?(location.path.to_s.b) || COMPILED.match?(location.base_label.to_s.b)
      end

      def app?(location)
        path = location.path
        return false unless path

        @own.clear if @own.size > 20_000
        @own.fetch(path) do
          @own[path] = !NO_FILE.match?(path.b) && [path, location.absolute_path].compact.none? { installed?(_1.b) }
        end
      end

      def installed?(path)
        INSTALLED.match?(path) || BINSTUB.match?("/#{path}") || path.start_with?(*folders)
      end

      def folders
        @folders ||= begin
          ruby = defined?(::RbConfig) ? ::RbConfig::CONFIG.values_at(*RUBY_FOLDERS).compact : []
          gems = defined?(::Gem.path) ? [::Gem.bindir, *::Gem.path.product(%w[gems bin]).map { _1.join('/') }] : []
          [*ruby, *gems, File.dirname(__dir__)].reject(&:empty?).map { |folder| "#{folder}/".b }
        end
      end
    end
  end
end
