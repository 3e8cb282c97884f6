# frozen_string_literal: true

require_relative '../config/environment'
require 'rails/test_help'
require 'minitest/autorun'
require 'minitest/spec'

ActiveSupport::TestCase.fixtures :all
mark :while_loading

class PagesTest < ActionDispatch::IntegrationTest
  %w[/books /books/7 /acme/admin/books/7 /export /feed].each do |path|
    test "visits #{path}" do
      get path
      assert_response :success
    end
  end
end

class BooksControllerTest < ActionController::TestCase
  test 'shows' do
    get :show, params: { id: 7 }
    mark :after_request
    assert_response :success
  end
end

class BookTest < ActiveSupport::TestCase
  setup { mark :in_callback }

  def setup
    Thread.new { mark :in_setup_thread }.join
  end

  def teardown
    mark :in_teardown
  end

  test 'output' do
    Thread.new { mark :in_test_thread }.join
    assert_equal 4, Author.output.size
  end
end

describe 'A spec' do
  before { mark :in_before }
  let(:one) { mark :in_let }

  it('counts') { assert_equal one, mark(:in_it) }
end
