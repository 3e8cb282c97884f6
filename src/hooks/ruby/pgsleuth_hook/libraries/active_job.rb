# frozen_string_literal: true

module PgsleuthHook
  # Each job of Active Job is a unit that is named after its class, whichever queue runs it.
  module ActiveJobs
    Library.declare('Active Job', version: 'ActiveJob::VERSION::STRING', majors: 5..8) do |library|
      library.patch('ActiveJob::Execution') do |execution|
        Watch.method_of(execution, :perform_now) { |point| ActiveJobs.perform(point) }
        # `retry_on` and `discard_on` handle the exception within the job.
        Watch.method_of(::ActiveSupport::Rescuable, :rescue_with_handler) { |point| ActiveJobs.rescued(point.self) }
      end
    end

    # The owner of a unit that a queue has begun for a job of Active Job.
    AWAITED = :active_job

    def self.perform(point)
      job = point.self
      unit = Context.current.begun
      return Units.around(point, 'job', NAME.bind_call(job.class), job) unless AWAITED.equal?(unit&.owner)

      unit.owner = job
      nil
    end

    def self.rescued(job)
      unit = Context.current.begun
      unit.failed = true if unit&.owner.equal?(job)
      nil
    end
  end
end
