CREATE TABLE authors (id bigint PRIMARY KEY, name text NOT NULL);
CREATE TABLE publishers (id uuid PRIMARY KEY, name text NOT NULL);
CREATE TABLE books (
  id int PRIMARY KEY,
  title text NOT NULL,
  author_id bigint NOT NULL REFERENCES authors,
  publisher_id uuid NOT NULL REFERENCES publishers
);
CREATE TABLE notes (id int PRIMARY KEY, body text);

-- The authors' ids lie on both sides of 2^53.
INSERT INTO authors SELECT 9007199254740988 + n, 'Author ' || n FROM generate_series(1, 8) n;
INSERT INTO publishers SELECT md5(n::text)::uuid, 'Éditeur ' || n FROM generate_series(1, 8) n;
INSERT INTO books SELECT n, 'Book ' || n, 9007199254740988 + n, md5(n::text)::uuid FROM generate_series(1, 8) n;
