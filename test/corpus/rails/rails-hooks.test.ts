import { corpusWithHooks } from '../runner.js';
import { suite } from './suite.js';

corpusWithHooks(suite, {
  lines: {
    'to-one': 'loops.rb: books(12).each { |book| book.author.name }',
    'loop-of-three': 'loops.rb: books(3).each',
    'query-cache': 'loops.rb: Book.cache',
    collection: 'loops.rb: Author.order(:id).each { |author| author.books.map',
    count: 'loops.rb: book.reviews.count',
    exists: 'loops.rb: book.reviews.exists?',
    'has-one': 'loops.rb: Author.order(:id).each { |author| author.profile',
    habtm: 'loops.rb: books(10).each { |book| book.tags',
    through: 'loops.rb: limit(7).each { |author| author.reviews',
    polymorphic: 'loops.rb: Note.order(:id).each',
    nested: ['loops.rb: author.books.each do', 'loops.rb:       book.reviews.map'],
    'self-reference': 'loops.rb: author.mentor.name',
    'find-each': 'loops.rb: Book.find_each',
    'natural-key': 'waste.rb: Author.order(:id).each { |author| author.country',
    'already-loaded': 'waste.rb: books(9).each { |book| book.author.name }',
    'no-inverse': 'waste.rb: book.publisher.name',
    'two-collections': 'waste.rb: eager_load(:reviews, :tags)',
    'update-each': 'waste.rb: book.update!',
    'create-each': 'waste.rb: Job.create!',
    'destroy-all': 'waste.rb: .destroy_all',
    template: 'views/books/index.html.erb: book.author.name',
    serializer: 'web.rb: as_json(include: :profile)',
  },
});
