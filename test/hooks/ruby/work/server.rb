# frozen_string_literal: true

# Loaded by the `sidekiq` command, which works off these jobs on its one thread and then stops.
require_relative 'jobs'

class Audit
  def call(*)
    mark :in_middleware
    yield
  end
end

class Stop
  include Sidekiq::Worker

  def perform
    Process.kill('TERM', Process.pid)
  end
end

Reports::Job.queue_adapter = :sidekiq
Sidekiq.configure_server do |config|
  config.server_middleware { |chain| chain.add(Audit) }
  config.on(:startup) do
    %w[worker worker worker_failing].each { |label| Reports::Worker.perform_async(label) }
    %w[wrapped wrapped_failing].each { |label| Reports::Job.perform_later(label) }
    Stop.perform_async
  end
end
