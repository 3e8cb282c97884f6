# frozen_string_literal: true

module PgsleuthHook
  # What the summary should say that no connection can carry.
  module Notes
    FLAGS = File::WRONLY | File::APPEND | File::CREAT

    @written = {}

    def self.add(kind, detail, server = nil)
      path = Builtins.variable('NOTES')
      return if path.nil? || @written[[path, kind, detail]]

      @written[[path, kind, detail]] = true
      file = Builtins::FOR_FD.call(Builtins::SYSOPEN.call(path, FLAGS, 0o600), 'ab')
      file.syswrite("#{Json.write({ runtime: 'ruby', kind: kind, detail: detail, server: server })}\n")
      nil
    rescue StandardError
      nil
    ensure
      file&.close
    end
  end
end
