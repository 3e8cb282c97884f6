# frozen_string_literal: true

require 'logger'
require 'active_job'
require 'rake'
require 'sinatra/base'
require_relative 'database'

ActiveJob::Base.logger = Logger.new(nil)

class Site < Sinatra::Base
  set :environment, :test
  get('/books/:id') { send_label(:in_request).cmd_status }
  get('/missing') { send_label(:in_missing) && 404 }
  get('/broken') { send_label(:in_broken) && raise(IOError) }
  get('/idle') { 'idle' }
  get('/moved') { 302 }
end

class DigestJob < ActiveJob::Base
  def perform(_word)
    send_label :in_job
    nil
  end
end

class BrokenJob < ActiveJob::Base
  def perform
    send_label :in_broken_job
    raise IOError
  end
end

Rake::Task.define_task(:export) do
  send_label :in_command
  DigestJob.perform_now('hush') # starts
  send_label :after_job
end

def surviving
  yield
rescue IOError
  nil
end

['/books/hush?token=hush', '/books/hush?token=hush', '/missing', '/broken', '/idle', '/moved'].each do |path|
  surviving { Rack::MockRequest.new(Site).get(path, 'HTTP_X_TOKEN' => 'hush') } # starts
end
2.times { DigestJob.perform_now('hush') } # starts
surviving { BrokenJob.perform_now } # starts
Rake::Task[:export].invoke # starts
send_label :afterwards
