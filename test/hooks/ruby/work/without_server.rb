# frozen_string_literal: true

require_relative 'jobs'
require 'sidekiq/testing'

Sidekiq::Testing.inline! { Reports::Worker.perform_async('inline') }
2.times { Reports::Worker.perform_async('drained') }
Sidekiq::Worker.drain_all
Reports::Worker.perform_inline('at_once')

Reports::Job.queue_adapter = :async
2.times { Reports::Job.perform_later('pooled') }
Reports::Job.perform_later('pooled_failing')
Reports::Job.queue_adapter.shutdown(wait: true)
