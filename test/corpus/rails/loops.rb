# frozen_string_literal: true

def books(count)
  Book.order(:id).limit(count)
end

Cases.define('to-one') do
  books(12).each { |book| book.author.name }
end
Cases.define('to-one-includes') { books(12).includes(:author).each { |book| book.author.name } }
Cases.define('to-one-eager-load') { books(12).eager_load(:author).each { |book| book.author.name } }

Cases.define('loop-of-three') do
  books(3).each { |book| book.author.name }
end

# The query cache answers for the authors that repeat.
Cases.define('query-cache') do
  Book.cache { books(24).each { |book| book.author.name } }
end

Cases.define('collection') do
  Author.order(:id).each { |author| author.books.map(&:title) }
end
Cases.define('collection-preload') { Author.preload(:books).each { |author| author.books.map(&:title) } }

Cases.define('count') do
  books(9).each { |book| book.reviews.count }
end
Cases.define('count-grouped') { Review.where(book_id: books(9).ids).group(:book_id).count }

Cases.define('exists') do
  books(8).each { |book| book.reviews.exists? }
end
Cases.define('exists-subquery') { Book.where(id: Review.select(:book_id)).load }

Cases.define('has-one') do
  Author.order(:id).each { |author| author.profile.bio }
end
Cases.define('has-one-includes') { Author.includes(:profile).each { |author| author.profile.bio } }

Cases.define('habtm') do
  books(10).each { |book| book.tags.map(&:name) }
end
Cases.define('habtm-preload') { books(10).preload(:tags).each { |book| book.tags.map(&:name) } }

Cases.define('through') do
  Author.order(:id).limit(7).each { |author| author.reviews.map(&:stars) }
end
Cases.define('through-preload') { Author.preload(:reviews).each { |author| author.reviews.map(&:stars) } }

Cases.define('polymorphic') do
  Note.order(:id).each { |note| note.subject.title }
end
Cases.define('polymorphic-preload') { Note.preload(:subject).each { |note| note.subject.title } }

Cases.define('nested') do
  Author.order(:id).each do |author|
    author.books.each do |book|
      book.reviews.map(&:stars)
    end
  end
end
Cases.define('nested-preload') { Author.preload(books: :reviews).each { |author| author.books.flat_map(&:reviews) } }

Cases.define('self-reference') do
  Author.where.not(mentor_id: nil).order(:id).each { |author| author.mentor.name }
end

Cases.define('find-each') do
  Book.find_each(batch_size: 8) { |book| book.reviews.map(&:stars) }
end
Cases.define('find-each-preload') do
  Book.preload(:reviews).find_each(batch_size: 8) { |book| book.reviews.map(&:stars) }
end
