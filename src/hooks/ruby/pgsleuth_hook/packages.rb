# frozen_string_literal: true

module PgsleuthHook
  # Tells whose a file is: the app's, an installed gem's, or Ruby's.
  module Packages
    GEM = %r{.*/(?:bundler/gems/([^/]+)-\h+|gems/([^/]+?)-\d[^/]*|vendor_ruby/([^/.]+))(?:/|\.rb\z)}.freeze
    INSTALLED = %r{/rubygems-integration/|/vendor/bundle/}.freeze
    BINSTUB = %r{/bin/(?:bundle|rails|rake|rspec|spring|puma|rackup|sidekiq)\z}.freeze
    # Such as `(eval)`, `<internal:kernel>` and `inline template`.
    NO_FILE = /\A[(<]|\A\w+ template\z/.freeze
    RUBY_FOLDERS = %w[rubylibprefix rubyarchdir sitedir sitearchdir vendordir vendorarchdir bindir].freeze
    # Drivers, pools, ORMs, servers, job runners and test runners, whose frames are in every stack and show no loop.
    PLUMBING = %w[
      actionpack actionview activejob activemodel activerecord activesupport bootsnap bundler concurrent-ruby
      connection_pool minitest passenger pg puma rack rack-protection rack-session rack-test rackup rails railties rake
      rspec rspec-core rspec-expectations rspec-mocks rspec-rails rspec-support rubygems sequel sidekiq sinatra
      test-unit thor tilt unicorn webrick zeitwerk
    ].freeze

    @owners = {}

    class << self
      # Gives `:app`, a gem's name, or `:hidden` for a frame that is never sent.
      def owner(location)
        path = location.path
        return :hidden unless path

        @owners.clear if @owners.size > 20_000
        @owners[path] ||= [path, location.absolute_path].compact.map { owner_of(_1) }.find { _1 != :app } || :app
      end

      def owner_of(file)
        path = file.b
        return :hidden if NO_FILE.match?(path) || path.start_with?(FOLDER)

        name = GEM.match(path)&.captures&.compact&.first
        return PLUMBING.include?(name) ? :hidden : name if name

        INSTALLED.match?(path) || BINSTUB.match?("/#{path}") || path.start_with?(*folders) ? :hidden : :app
      end

      private

      def folders
        @folders ||= begin
          ruby = defined?(::RbConfig) ? ::RbConfig::CONFIG.values_at(*RUBY_FOLDERS).compact : []
          gems = defined?(::Gem.path) ? [::Gem.bindir, *::Gem.path.product(%w[gems bin]).map { _1.join('/') }] : []
          [*ruby, *gems].reject(&:empty?).map { |folder| "#{folder}/".b }
        end
      end
    end
  end
end
