# frozen_string_literal: true

Cases.define('natural-key') do
  Author.order(:id).each { |author| author.country.name }
end
Cases.define('natural-key-preload') { Author.preload(:country).each { |author| author.country.name } }

Cases.define('already-loaded') do
  Author.all.load
  books(9).each { |book| book.author.name }
end
Cases.define('already-loaded-index-by') do
  authors = Author.all.index_by(&:id)
  books(9).each { |book| authors.fetch(book.author_id).name }
end

Cases.define('no-inverse') do
  Publisher.first.books.each { |book| book.publisher.name }
end
Cases.define('inverse') { Author.first.books.each { |book| book.author.name } }

Cases.define('two-collections') do
  Book.where(id: 601..604).eager_load(:reviews, :tags).load
end
Cases.define('two-collections-preload') { Book.where(id: 601..604).preload(:reviews, :tags).load }

Cases.define('update-each') do
  books(10).each { |book| book.update!(stock: 0) }
end
Cases.define('update-all') { Book.where(id: books(10).ids).update_all(stock: 0) }

Cases.define('create-each') do
  books(10).each { |book| Job.create!(book_id: book.id) }
end
Cases.define('insert-all') { Job.insert_all(books(10).map { |book| { book_id: book.id } }) }

Cases.define('destroy-all') do
  Review.where(book_id: 601).destroy_all
end
Cases.define('delete-all') { Review.where(book_id: 601).delete_all }
