# frozen_string_literal: true

require_relative '../config/environment'

ActiveRecord::Tasks::DatabaseTasks.migrate
