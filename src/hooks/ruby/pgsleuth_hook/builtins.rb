# frozen_string_literal: true

module PgsleuthHook
  # Ruby's own methods, as they were at the start. Calling them by name would use up a test's mock, or get its answer.
  module Builtins
    ABSOLUTE_PATH = File.method(:absolute_path)
    BINREAD = File.method(:binread)
    CLOCK = Process.method(:clock_gettime)
    ENV_GET = ENV.method(:[])
    FOR_FD = IO.method(:for_fd)
    PID = Process.method(:pid)
    POPEN = IO.method(:popen)
    SELECT = IO.method(:select)
    IS_SOCKET = File.method(:socket?)
    SYSOPEN = IO.method(:sysopen)
    URANDOM = Random.method(:urandom)

    AT_START = %w[DOOR SECRET NOTES RUN].map { |name| [name, ENV.fetch("PGSLEUTH_HOOK_#{name}", nil)] }.freeze

    # One of the hook's variables. A preloader's forks belong to later runs, and a test may have cleared them all.
    def self.variable(name)
      ENV_GET.call("PGSLEUTH_HOOK_#{name}") || AT_START.assoc(name).last
    end

    def self.absolute(path)
      ABSOLUTE_PATH.call(path, ROOT)
    end
  end
end
