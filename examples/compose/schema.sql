CREATE TABLE authors (id integer PRIMARY KEY, name text NOT NULL);
CREATE TABLE books (id integer PRIMARY KEY, title text NOT NULL, author_id integer NOT NULL REFERENCES authors);

INSERT INTO authors SELECT 100 + n, 'Author ' || n FROM generate_series(1, 20) AS n;
INSERT INTO books SELECT n, 'Book ' || n, 100 + n FROM generate_series(1, 20) AS n;
