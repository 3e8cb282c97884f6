# frozen_string_literal: true

require 'logger'
require 'active_record'
require 'database_cleaner'

ActiveRecord::Base.establish_connection
puts "books: #{ActiveRecord::Base.connection.select_value('SELECT count(*) AS counted FROM books')}"
begin
  DatabaseCleaner.strategy = :truncation
  DatabaseCleaner.start
  DatabaseCleaner.clean
rescue DatabaseCleaner::Safeguard::Error => e
  puts e.class
end
