# frozen_string_literal: true

require 'pg'
require 'puma'
require 'sinatra/base'

DB = PG.connect(ENV.fetch('APP_URL'))

class Shelf < Sinatra::Base
  set :cached, []

  def query(sql, *values)
    DB.exec_params(sql, values).values
  end

  get '/books' do
    names = query('SELECT id, author_id FROM books').map do |_, author_id|
      query('SELECT name FROM authors WHERE id = $1', author_id) # in books
    end
    names.join
  end

  get '/featured' do
    if settings.cached.empty?
      query('SELECT id, author_id FROM books LIMIT 4').each do |_, author_id|
        settings.cached << query('SELECT name FROM authors WHERE id = $1', author_id) # in featured
      end
    end
    settings.cached.join
  end
end

Puma::Server.new(Shelf).tap { |server| server.add_tcp_listener('127.0.0.1', Integer(ENV.fetch('PORT'))) }.run.join
