# frozen_string_literal: true

require 'logger'
require 'active_job'
require 'pg'
require 'sidekiq'

ActiveJob::Base.logger = Logger.new(nil)

def mark(label)
  PG.connect(ENV.fetch('SHOP_URL')) { |connection| connection.exec("SELECT 1 AS #{label}") }
  nil
end

module Reports
  class Worker
    include Sidekiq::Worker
    sidekiq_options retry: false

    def perform(label)
      mark label
      raise IOError if label.end_with?('failing')
    end
  end

  class Job < ActiveJob::Base
    discard_on IOError

    def perform(label)
      mark label
      raise IOError if label.end_with?('failing')
    end
  end
end
