# frozen_string_literal: true

module PgsleuthHook
  # The little JSON that the hook needs. Requiring `json` would activate a version that the app's bundle may not have.
  module Json
    ESCAPES = { 'b' => "\b", 'f' => "\f", 'n' => "\n", 'r' => "\r", 't' => "\t" }.freeze

    class << self
      # A key whose value is nil is left out.
      def write(value)
        case value
        when Hash then "{#{value.compact.map { |key, item| "#{quote(key.to_s)}:#{write(item)}" }.join(',')}}"
        when Array then "[#{value.map { |item| write(item) }.join(',')}]"
        when Integer, true, false then value.to_s
        else quote(value.to_s)
        end
      end

      # The string or whole number under `key` in a flat object, as text.
      def field(line, key)
        pairs = utf8(line).scan(/"(\w+)"\s*:\s*(?:(\d+)|"((?:[^"\\]|\\.)*)")/)
        _, number, string = pairs.assoc(key)
        number || (string && unescape(string))
      end

      def utf8(text)
        return text.dup.force_encoding('UTF-8').scrub if [Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding)

        text.encode('UTF-8', invalid: :replace, undef: :replace).scrub
      end

      private

      def quote(text)
        %("#{utf8(text).gsub(/["\\\x00-\x1f]/) { |char| format('\u%04x', char.ord) }}")
      end

      def unescape(text)
        text.gsub(/(?:\\u\h{4})+|\\./) do |escape|
          next ESCAPES.fetch(escape[1], escape[1]) if escape.size == 2

          utf8([escape.delete('\\\\u')].pack('H*').force_encoding('UTF-16BE'))
        end
      end
    end
  end
end
