# frozen_string_literal: true

require 'test/unit'
require_relative 'database'

class LibraryTest < Test::Unit::TestCase
  def setup
    send_label :in_fixture
  end

  def test_passes
    assert send_label(:in_passing)
  end

  def test_fails
    assert_nil send_label(:in_failing)
  end

  def test_skips
    send_label :in_skipped
    omit
  end

  data('hush-1' => 1, 'hush-2' => 2)
  def test_rows(_row)
    assert send_label(:in_rows)
  end
end
