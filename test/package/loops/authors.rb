# frozen_string_literal: true

require 'pg'

PG.connect(ENV.fetch('APP_DATABASE')) do |connection|
  connection.exec('SELECT id, author_id FROM books').each do |book|
    connection.exec_params('SELECT id, name FROM authors WHERE id = $1', [book['author_id']])
  end
end
