# frozen_string_literal: true

# A bookshop on Rails and pg, which sends prepared statements. See ../program.ts for what it reads and answers.
require 'logger'
require 'rails'
require 'active_record'
require 'action_controller/railtie'

# Each case, by its name.
module Cases
  ALL = {} # rubocop:disable Style/MutableConstant

  def self.define(name, &block)
    ALL[name] = block
  end

  def self.attempt(name, url)
    ActiveRecord::Base.establish_connection(url)
    Fixtures.load
    ALL.fetch(name).call
    puts 'done'
  rescue StandardError => e
    warn e.full_message
    puts "failed: #{e.message.lines.first}"
  ensure
    ActiveRecord::Base.remove_connection
  end
end

%w[models fixtures web loops waste quiet].each { |name| require_relative name }

$stdout.sync = true
ActiveRecord::Migration.verbose = false
$stdin.each_line { |line| Cases.attempt(*line.chomp.split("\t").first(2)) }
