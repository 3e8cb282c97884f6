# frozen_string_literal: true

module PgsleuthHook
  # Each job of Sidekiq is a unit that is named after its class. It includes the server's middleware.
  module SidekiqJobs
    Library.declare('Sidekiq', version: 'Sidekiq::VERSION', majors: 6..8) do |library|
      library.watch('Sidekiq::Processor', :dispatch) { |point| SidekiqJobs.perform(point) }
      # Sidekiq 7 renamed `Worker` to `Job`.
      %w[Sidekiq::Worker Sidekiq::Job].each do |job|
        # This is how `sidekiq/testing` runs a job, inline or from a drained queue.
        library.watch("#{job}::ClassMethods", :process_job) { |point| SidekiqJobs.perform(point) }
        library.watch("#{job}::Setter", :perform_inline) do |point|
          Units.around(point, 'job', point.self.instance_variable_get(:@klass).to_s)
        end
      end
    end

    def self.perform(point)
      wrapped, name = Watch.argument(point).values_at('wrapped', 'class')
      Units.around(point, 'job', (wrapped || name).to_s, (ActiveJobs::AWAITED if wrapped))
    end
  end
end
