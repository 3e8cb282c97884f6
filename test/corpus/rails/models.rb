# frozen_string_literal: true

class ApplicationRecord < ActiveRecord::Base
  self.abstract_class = true
end

class Country < ApplicationRecord; end

class Publisher < ApplicationRecord
  has_many :books, inverse_of: false
end

class Author < ApplicationRecord
  belongs_to :country, foreign_key: :country_code, primary_key: :code
  belongs_to :mentor, class_name: 'Author'
  has_one :profile
  has_many :books
  has_many :reviews, through: :books
  has_many :awards
end

class Profile < ApplicationRecord; end

class Award < ApplicationRecord; end

class Book < ApplicationRecord
  belongs_to :author
  belongs_to :publisher
  has_many :reviews
  has_many :notes, as: :subject
  has_and_belongs_to_many :tags
end

class Review < ApplicationRecord; end

class Tag < ApplicationRecord; end

class Note < ApplicationRecord
  belongs_to :subject, polymorphic: true
end

class Job < ApplicationRecord; end
