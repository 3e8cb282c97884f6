# frozen_string_literal: true

module PgsleuthHook
  # The little JSON that the hook needs. Requiring `json` would activate a version that the app's bundle may not have.
  module Json
    ESCAPES = { 'b' => "\b", 'f' => "\f", 'n' => "\n", 'r' => "\r", 't' => "\t" }.freeze
    LITERALS = { 'true' => true, 'false' => false, 'null' => nil }.freeze
    # Commas and colons are passed over.
    TOKEN = /"(?:[^"\\]|\\.)*"|[\[\]{}]|[\w-]+/.freeze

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

      # Reads what pgsleuth wrote, which has no fractions. Raises ArgumentError if the text is cut short.
      def read(text)
        value(utf8(text).scan(TOKEN))
      end

      def utf8(text)
        return text.dup.force_encoding('UTF-8').scrub if [Encoding::BINARY, Encoding::US_ASCII].include?(text.encoding)

        text.encode('UTF-8', invalid: :replace, undef: :replace).scrub
      end

      private

      def value(tokens)
        case (token = tokens.shift)
        when '{' then items(tokens, '}').each_slice(2).to_h
        when '[' then items(tokens, ']')
        when /\A"/ then unescape(token[1..-2])
        else LITERALS.fetch(token) { Integer(token.to_s, 10) }
        end
      end

      def items(tokens, closing)
        found = []
        found << value(tokens) until tokens.first == closing
        tokens.shift
        found
      end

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
