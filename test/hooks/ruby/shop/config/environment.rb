# frozen_string_literal: true

require 'bundler/setup'
require 'logger'
require 'bootsnap/setup'
require 'rails'
require 'active_record/railtie'
require 'action_controller/railtie'

module Admin
  class Engine < Rails::Engine
    config.root = File.join(__dir__, 'admin')
  end
end

class Shop < Rails::Application
  config.load_defaults 6.1
  config.root = File.dirname(__dir__)
  config.eager_load = false
  config.cache_classes = true
  config.hosts.clear
  config.logger = Logger.new(nil)
  config.secret_key_base = 'only for tests'
  config.active_record.dump_schema_after_migration = false
  config.active_record.maintain_test_schema = false
end
Shop.initialize!

def mark(label)
  ActiveRecord::Base.connection.select_value("SELECT 1 AS #{label}")
end
