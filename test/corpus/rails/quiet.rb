# frozen_string_literal: true

Cases.define('find-in-batches') { Review.find_in_batches(batch_size: 20, &:size) }
Cases.define('in-batches-update') { Review.in_batches(of: 20).update_all(stars: 3) }
Cases.define('offset-paging') { 6.times { |page| Book.order(:id).limit(4).offset(page * 4).load } }
Cases.define('polling') { 10.times { Job.where(state: 'new').first || sleep(0.02) } }
Cases.define('one-parent-one-collection') { Author.find(303).books.map(&:title) }
Cases.define('login-by-email') { Author.find_by!(email: '4@example.com').profile.bio }
Cases.define('health-checks') { 10.times { ActiveRecord::Base.connection.active? } }

Cases.define('lock-and-reload') do
  book = Book.find(605)
  3.times { book.with_lock { book.increment!(:stock) } }
end

Cases.define('migrations') do
  ActiveRecord::Schema.define(version: 1) do
    %i[shelves carts coupons].each do |table|
      create_table(table) { |t| t.references :book, foreign_key: true }
      add_column table, :label, :string
    end
  end
end

Cases.define('introspection') do
  connection = ActiveRecord::Base.connection
  connection.tables.each { |table| %i[columns indexes foreign_keys].each { connection.public_send(_1, table) } }
end
