# frozen_string_literal: true

module PgsleuthHook
  # What the summary should say that no connection can carry.
  module Notes
    FLAGS = File::WRONLY | File::APPEND | File::CREAT

    @written = {}

    # The variable is read each time, since a preloader's forks belong to later runs. `File` may be a test's fake.
    def self.add(kind, detail)
      path = ENV.fetch('PGSLEUTH_HOOK_NOTES', nil)
      return if path.nil? || @written[[path, kind, detail]]

      @written[[path, kind, detail]] = true
      line = "#{Json.write({ runtime: 'ruby', kind: kind, detail: detail })}\n"
      IO.open(IO.sysopen(path, FLAGS, 0o600), 'ab') { |file| file.syswrite(line) }
      nil
    rescue StandardError
      nil
    end
  end
end
