# frozen_string_literal: true

class Author < ActiveRecord::Base
  has_many :books

  def self.output
    order(:id).map { |author| author.books.count }
  end
end
