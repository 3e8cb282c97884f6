# frozen_string_literal: true

# Keys start far apart, so that no table's keys are another's by chance.
module Fixtures
  SQL = <<~SQL
    CREATE TABLE countries (id bigserial PRIMARY KEY, code text NOT NULL UNIQUE, name text);
    CREATE TABLE publishers (id bigserial PRIMARY KEY, name text);
    CREATE TABLE authors (id bigserial PRIMARY KEY, name text, email text UNIQUE,
      country_code text REFERENCES countries (code), mentor_id bigint REFERENCES authors);
    CREATE TABLE profiles (id bigserial PRIMARY KEY, author_id bigint UNIQUE REFERENCES authors, bio text);
    CREATE TABLE awards (id bigserial PRIMARY KEY, author_id bigint REFERENCES authors, name text);
    CREATE TABLE books (id bigserial PRIMARY KEY, title text, stock integer NOT NULL DEFAULT 0,
      author_id bigint REFERENCES authors, publisher_id bigint REFERENCES publishers);
    CREATE TABLE reviews (id bigserial PRIMARY KEY, book_id bigint REFERENCES books, stars integer);
    CREATE TABLE tags (id bigserial PRIMARY KEY, name text);
    CREATE TABLE books_tags (book_id bigint REFERENCES books, tag_id bigint REFERENCES tags);
    CREATE TABLE notes (id bigserial PRIMARY KEY, subject_type text, subject_id bigint, body text);
    CREATE TABLE jobs (id bigserial PRIMARY KEY, book_id bigint REFERENCES books, state text NOT NULL DEFAULT 'new');

    INSERT INTO countries SELECT 100 + n, 'C' || n, 'Country ' || n FROM generate_series(1, 12) n;
    INSERT INTO publishers SELECT 200 + n, 'Publisher ' || n FROM generate_series(1, 3) n;
    INSERT INTO authors SELECT 300 + n, 'Author ' || n, n || '@example.com', 'C' || n,
      CASE WHEN n > 8 THEN 292 + n END FROM generate_series(1, 12) n;
    INSERT INTO profiles SELECT 400 + n, 300 + n, 'Bio ' || n FROM generate_series(1, 12) n;
    INSERT INTO awards SELECT 500 + n, 301 + n % 2, 'Award ' || n FROM generate_series(1, 40) n;
    INSERT INTO books SELECT 600 + n, 'Book ' || n, n, 301 + (n - 1) % 12, 201 + n % 3 FROM generate_series(1, 24) n;
    INSERT INTO reviews SELECT 1000 + n, 601 + n % 24, 1 + n % 5 FROM generate_series(1, 192) n;
    INSERT INTO tags SELECT 700 + n, 'Tag ' || n FROM generate_series(1, 8) n;
    INSERT INTO books_tags SELECT 600 + b, 700 + t FROM generate_series(1, 24) b, generate_series(1, 8) t;
    INSERT INTO notes SELECT 800 + n, 'Book', 600 + n, 'Note ' || n FROM generate_series(1, 10) n;
  SQL

  def self.load
    ActiveRecord::Base.connection.execute(SQL)
  end
end
