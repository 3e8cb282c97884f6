# frozen_string_literal: true

# Before Ruby 3.1, `Fiber.current` needs this extension, which is no gem.
require 'fiber' unless Fiber.respond_to?(:current)

require_relative 'json'
require_relative 'notes'
require_relative 'guard'
require_relative 'watch'
require_relative 'wrap'
require_relative 'frames'
require_relative 'phases'
require_relative 'stack'
require_relative 'context'
require_relative 'handover'
require_relative 'requests'
require_relative 'routes'
require_relative 'tests'
require_relative 'associations'
require_relative 'models'
require_relative 'wire'
require_relative 'link'
require_relative 'settings'
require_relative 'door'
require_relative 'driver'
require_relative 'other_databases'
