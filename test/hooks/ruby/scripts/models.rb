# frozen_string_literal: true

require 'logger'
require 'active_record'

ActiveRecord::Base.establish_connection(ENV.fetch('SHOP_URL'))
ActiveRecord::Base.connection.execute(<<~SQL)
  CREATE SCHEMA geo;
  CREATE TABLE geo.lands (code text PRIMARY KEY);
  CREATE TABLE people (id serial PRIMARY KEY, type text, land_code text);
  CREATE TABLE books (id serial PRIMARY KEY, writer_id int);
  CREATE TABLE tags (id serial PRIMARY KEY);
  CREATE TABLE books_tags (book_id int, tag_id int);
  CREATE TABLE loans (id serial PRIMARY KEY, person_id int, book_id int);
  CREATE TABLE notes (id serial PRIMARY KEY, subject_id int, subject_type text);
SQL
autoload :Unused, '/no/such/file'

class Record < ActiveRecord::Base
  self.abstract_class = true
end

class Person < Record
  belongs_to :land, class_name: 'Geo::Land', foreign_key: :land_code
  has_many :loans
  has_many :borrowed, through: :loans, source: :book
  has_many :interests, through: :borrowed, source: :tags
  has_one :unused
end

class Author < Person
  has_many :books, -> { order(:id) }, foreign_key: :writer_id
end

class Book < Record
  has_and_belongs_to_many :tags
  has_many :notes, as: :subject
end

class Note < Record
  belongs_to :subject, polymorphic: true
end

[Author, Book, Note].each(&:first)

# These come later, as under an autoloader.
class Tag < Record; end

class Loan < Record
  belongs_to :book
end

module Geo
  class Land < Record
    self.table_name = 'geo.lands'
  end
end

[Tag, Loan, Geo::Land].each(&:first)
