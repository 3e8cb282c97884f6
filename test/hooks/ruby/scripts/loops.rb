# frozen_string_literal: true

# Each label says whether its line is in a loop. A label that ends in `by_caller` is looped over by a frame further out.
require 'logger'
require 'active_record'
require 'factory_bot'
require 'sequel'

ActiveRecord::Base.establish_connection(ENV.fetch('SHOP_URL'))
DB = ActiveRecord::Base.connection
SEQUEL = Sequel.connect(ENV.fetch('SHOP_URL'))

def mark(label)
  DB.select_value("SELECT 1 AS #{label}")
end

class Book < ActiveRecord::Base
  def publish
    mark :once_by_caller
  end

  def self.find_one
    count { mark :once_in_block }
  end

  def self.count
    yield
  end
end

Book.select('*, 1 AS once_parent').each { mark :loop_one_line }
Book.select('*, 1 AS once_mapped').map do
  mark :loop_map
end
Book.find_each do
  mark :loop_find_each
end
Book.in_batches do
  mark :loop_in_batches
end
Book.all.each(&:publish) # the caller
Book.find_one
SEQUEL[:books].each do
  mark :loop_sequel
end
1.times do # rubocop:disable Lint/UselessTimes
  mark :loop_times
end
[1].each_with_index.map do |_, _|
  mark :loop_enumerator
end
Array.new(1) do
  mark :loop_array
end
for _ in [1] # rubocop:disable Style/For
  mark :loop_for
end
left = 1
left -= mark(:loop_until) until left.zero?
Book.transaction do
  mark :once_transaction
  DB.raw_connection.exec('SELECT 1 AS once_bare')
end
1.tap do
  mark :once_tap
end

FactoryBot.define { factory(:word, class: 'Object') { after(:build) { mark :in_factory } } }
FactoryBot.build(:word)
