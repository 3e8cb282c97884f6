# frozen_string_literal: true

# Loops into which their cures are pasted (see ../cures.ts).
require 'json'
require 'logger'
require 'active_record'
require 'models'
require 'fixtures'

# Each method is a case.
module Loops
  module_function

  def set_up
    Fixtures.load
    nil
  end

  def book_ids
    Book.order(:id).limit(9).map(&:id)
  end

  def to_one
    relation = Book.where(stock: 3..).order(title: :desc).limit(9)
    # cure: to-one
    relation.map { |book| book.author.name }
  end

  def natural_key
    relation = Author.order(:id)
    # cure: natural-key
    relation.map { |author| author.country.name }
  end

  def nested
    relation = Author.order(:id)
    # cure: nested
    relation.map { |author| author.books.map { |book| [book.title, book.tags.map(&:name).sort] }.sort }
  end

  def polymorphic
    relation = Note.order(:id)
    # cure: polymorphic
    relation.map { |note| note.subject.title }
  end

  def cartesian
    relation = Book.order(:id)
    # cure: cartesian
    relation = relation.eager_load(:reviews, :tags)
    # until here
    relation.map { |book| [book.reviews.size, book.tags.size] }
  end

  def count
    keys = book_ids
    # cure: count
    counts = keys.to_h { |key| [key, Review.where(book_id: key).count] }
    # until here
    keys.map { |key| counts.fetch(key, 0) }
  end

  def count_many_to_many
    books = Book.order(:id).limit(9).to_a
    keys = books.map(&:id)
    # cure: count-many-to-many
    counts = books.to_h { |book| [book.id, book.tags.count] }
    # until here
    keys.map { |key| counts.fetch(key, 0) }
  end

  def exists
    keys = Author.order(:id).map(&:id)
    # cure: exists
    found = keys.select { |key| Award.exists?(author_id: key) }
    # until here
    keys.map { |key| found.include?(key) }
  end

  def insert
    rows = book_ids.map { |key| { book_id: key } }
    # cure: insert
    rows.each { |row| Job.create!(row) }
    # until here
    Job.order(:id).pluck(:book_id, :state)
  end

  def update
    keys = book_ids
    stars = 0
    # cure: update
    keys.each { |key| Review.where(book_id: key).update_all(stars: stars) }
    # until here
    Review.order(:id).pluck(:id, :stars)
  end

  def delete
    keys = book_ids
    # cure: delete
    keys.each { |key| Review.where(book_id: key).delete_all }
    # until here
    Review.order(:id).ids
  end
end

$stdout.sync = true
$stdin.each_line do |line|
  name, url = line.chomp.split("\t")
  ActiveRecord::Base.establish_connection(url) if name == 'set-up'
  ActiveRecord::Base.transaction do
    puts "data: #{Loops.public_send(name.tr('-', '_')).to_json}"
    raise ActiveRecord::Rollback unless name == 'set-up'
  end
  puts 'done'
rescue StandardError => e
  puts "failed: #{e.message.lines.first}"
end
