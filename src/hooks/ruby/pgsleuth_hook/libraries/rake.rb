# frozen_string_literal: true

module PgsleuthHook
  # Each task of Rake is a command. Its prerequisites have run by then, and are commands of their own.
  module RakeTasks
    # The tasks with which gems boot an app, or start a worker, a server or a test runner.
    HOSTS = /\A(?:environment|test|spec|cucumber)(?::|\z)|(?:\A|:)(?:work|workers|workoff|start|server|scheduler)\z/
            .freeze

    Library.declare('Rake', version: 'Rake::VERSION', majors: 12..13) do |library|
      library.watch('Rake::Task', :execute) do |point|
        Units.around(point, 'command', point.self.name.to_s) if RakeTasks.command?(point.self)
      end
    end

    def self.command?(task)
      return false if task.actions.empty?
      return true unless HOSTS.match?(task.name.to_s.b)

      task.actions.all? { |action| Packages.owner_of(action.source_location&.first || '(none)') == :app }
    end
  end
end
