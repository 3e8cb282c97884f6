# frozen_string_literal: true

module PgsleuthHook
  # One call path. It is looked into once, and afterwards known by a hash of its files and lines.
  class Stack
    MAX_NUMBERS = 10_000
    MAX_KEPT = 20_000
    # The folders of the adapters through which each library calls the driver.
    ADAPTERS = { '/active_record/connection_adapters/' => 'rails', '/sequel/adapters/' => 'sequel' }.freeze

    @known = {}
    # A file's path is one String object in all its frames, so finding it by identity saves hashing its text.
    @files = Hash.new { |files, path| files[path] = path.hash }.compare_by_identity
    @numbers = 0

    class << self
      # The outermost `beneath` frames are from before the unit or the test began.
      def here(beneath)
        locations = caller_locations(1) || []
        locations.pop(beneath)
        @files.clear if @files.size > MAX_KEPT
        # This runs for every statement, and is a third quicker with no block of its own.
        key = [@files.values_at(*locations.map(&:path)), locations.map(&:lineno)].hash
        @known[key] || keep(key, new(locations))
      end

      def next_number
        @numbers += 1 if @numbers < MAX_NUMBERS
      end

      private

      def keep(key, stack)
        return stack if @known.size >= MAX_KEPT

        @known[key] ||= stack.tap(&:kept!)
      end
    end

    attr_reader :phase, :library

    def initialize(locations)
      @phase = Phases.of(locations)
      @library = library_of(locations)
      @frames = Frames.of(locations)
      @has_app = @frames.any? { |frame| Frames.app?(frame) }
      @described = {}
      @kept = false
    end

    def kept!
      @kept = true
    end

    # Its number, if it gets one, and its frames as JSON. A path with no frame of the app is its handler's, and so
    # has a number for each handler.
    def describe(handler)
      handler = nil if @has_app
      @described[handler] ||= [(Stack.next_number if @kept), Json.write([*@frames, handler].compact)]
    end

    private

    # The app may call the driver itself within a library's block, such as a transaction's.
    def library_of(locations)
      locations.each do |location|
        ADAPTERS.each { |folder, library| return library if location.path&.include?(folder) }
        break if Packages.owner(location) == :app
      end
      'sql'
    end
  end
end
