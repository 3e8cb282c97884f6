# frozen_string_literal: true

module PgsleuthHook
  # Keeps the hook's files out of the results of a coverage tool that was started before it, as `ruby -r` can do.
  module CoverageFilter
    def self.start
      coverage = PgsleuthHook.loaded('Coverage')
      return unless coverage.respond_to?(:peek_result)

      %i[result peek_result].each do |name|
        Wrap.method_of(coverage.singleton_class, name) do |kept|
          "::PgsleuthHook::CoverageFilter.without_hook(#{kept}(*args, &block))"
        end
      end
      nil
    end

    def self.without_hook(files)
      kept = files.reject { |path, _| path.b.start_with?(FOLDER) }
      files.frozen? ? kept.freeze : kept
    end
  end
end
