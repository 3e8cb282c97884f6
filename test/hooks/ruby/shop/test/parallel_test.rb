# frozen_string_literal: true

require_relative '../config/environment'
require 'active_support/testing/autorun'

# With no `rails/test_help`, the workers share the one database.
class ParallelTest < ActiveSupport::TestCase
  parallelize workers: 2

  4.times do |n|
    test("number #{n}") { assert_equal 1, mark("in_worker_#{n}") }
  end
  test('fails') { flunk }
end
