# frozen_string_literal: true

module PgsleuthHook
  # One call path. It is looked into once, and afterwards known by a hash of its files and lines.
  class Stack
    MAX_NUMBERS = 10_000
    MAX_KEPT = 20_000

    @known = {}
    # A file's path is one String object in all its frames, so finding it by identity saves hashing its text.
    @files = Hash.new { |files, path| files[path] = path.hash }.compare_by_identity
    @numbers = 0

    class << self
      # The outermost `beneath` frames are from before the request began.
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

    attr_reader :phase

    def initialize(locations)
      @phase = Phases.of(locations)
      @frames = Frames.of_app(locations)
      @frames = [Frames.template(locations)].compact if @frames.empty?
      @described = {}
      @kept = false
    end

    def kept!
      @kept = true
    end

    # Its number, if it gets one, and its frames as JSON. A path with no frame of the app is its handler's, and so
    # has a number for each handler.
    def describe(handler)
      handler = nil unless @frames.empty?
      @described[handler] ||= [(Stack.next_number if @kept), Json.write(handler ? [handler] : @frames)]
    end
  end
end
