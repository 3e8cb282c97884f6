# frozen_string_literal: true

# Loaded into every Ruby process of the command, before Bundler. It requires no library, since that would fix the
# version of a default gem, and loads the rest of itself only once the program defines a class that it knows.
module PgsleuthHook
  ROOT = begin
    Dir.pwd
  rescue SystemCallError
    '/'
  end

  # For each class, the part that takes it up. A class may be reopened, so a part bears being called again.
  PARTS = {
    Driver: %w[PG::Connection],
    OtherDatabases: %w[SQLite3::Database Mysql2::Client Trilogy],
    Handover: %w[Concurrent::RubyExecutorService],
    Models: %w[ActiveRecord::Base Sequel::Database],
    Requests: %w[
      Rack::Builder Rack::MockRequest Rack::Test::Session Rack::Handler::WEBrick Rackup::Handler::WEBrick
      Puma::Request Puma::Rack::Builder Unicorn::HttpServer PhusionPassenger::Rack::ThreadHandlerExtension
      Rails::Engine Sinatra::Base
    ],
    Routes: %w[
      ActionDispatch::Journey::Router ActionDispatch::Routing::RouteSet::Dispatcher
      ActionDispatch::Routing::Mapper::Constraints ActionController::Metal
    ],
    Tests: %w[
      Minitest Minitest::Test Rails::TestUnit::Runner RSpec::Core::Runner RSpec::Core::Example
      RSpec::Core::MemoizedHelpers::ThreadsafeMemoized RSpec::Core::MemoizedHelpers::NonThreadSafeMemoized
    ]
  }.flat_map { |part, names| names.map { |name| [name, part] } }.to_h.freeze

  # A class may have a `name` of its own making.
  NAME = Module.instance_method(:name)

  class << self
    # The end of a class body is seen however its file was loaded: by Bootsnap, Zeitwerk or `require_relative`.
    def start
      TracePoint.new(:end) { |point| take_up(point.self) }.enable
      PARTS.each_key do |name|
        found = loaded(name)
        take_up(found) if found
      end
    end

    # The class of that name, unless it is undefined or would have to be autoloaded.
    def loaded(name)
      name.split('::').reduce(Object) do |scope, part|
        return nil unless scope.is_a?(Module) && scope.const_defined?(part, false) && !scope.autoload?(part)

        scope.const_get(part, false)
      end
    end

    def step_aside
      require_relative 'pgsleuth_hook/json'
      require_relative 'pgsleuth_hook/notes'
      Notes.add('stepped-aside', "#{RUBY_ENGINE} #{RUBY_VERSION} is not known: the hook needs CRuby 2.7 or later")
    end

    private

    def take_up(mod)
      name = NAME.bind_call(mod)
      part = PARTS[name]
      return unless part

      require_relative 'pgsleuth_hook/parts'
      Guard.run(name) { const_get(part, false).take_up(name, mod) }
    rescue StandardError, ScriptError
      # The hook's files have gone, as they may for a daemon that outlives the command.
      nil
    end
  end

  RUBY_ENGINE == 'ruby' && NAME.respond_to?(:bind_call) ? start : step_aside
end
