# frozen_string_literal: true

class Shop < Rails::Application
  config.root = __dir__
  config.eager_load = false
  config.cache_classes = true
  config.hosts.clear
  config.logger = Logger.new(nil)
  config.secret_key_base = 'only for tests'
  config.action_dispatch.show_exceptions = false
  config.paths['app/views'] = 'views'
end
Shop.initialize!

class BooksController < ActionController::Base
  def index
    @books = Book.order(:id).limit(params[:size].to_i)
    @books = @books.includes(:author) if params[:preload]
  end

  def show
    render json: Book.find(params[:id])
  end

  def export
    render json: Author.order(:id).limit(5).as_json(include: :profile)
  end
end

Shop.routes.draw do
  get 'shelves/:size', to: 'books#index'
  get 'books/:id', to: 'books#show'
  get 'export', to: 'books#export'
end

def visit(path)
  response = Rack::MockRequest.new(Shop).get(path)
  raise "#{path} gave #{response.status}" unless response.ok?
end

Cases.define('template') { visit '/shelves/6' }
Cases.define('template-includes') { visit '/shelves/6?preload=1' }
Cases.define('serializer') { visit '/export' }
Cases.define('separate-requests') { [607, 603, 619, 611, 602].each { |id| visit "/books/#{id}" } }
