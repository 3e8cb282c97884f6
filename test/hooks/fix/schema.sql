CREATE TABLE django_content_type (id serial PRIMARY KEY, app_label text, model text, UNIQUE (app_label, model));
CREATE TABLE shop_country (id serial PRIMARY KEY, name text);
CREATE TABLE shop_author (id serial PRIMARY KEY, name text, country_id int NOT NULL REFERENCES shop_country);
CREATE TABLE shop_publisher (id serial PRIMARY KEY, name text);
CREATE TABLE shop_tag (id serial PRIMARY KEY, name text);
CREATE TABLE shop_book (
  id serial PRIMARY KEY, title text, price int,
  author_id int NOT NULL REFERENCES shop_author, publisher_id int REFERENCES shop_publisher
);
CREATE TABLE shop_book_tags (id serial PRIMARY KEY, book_id int REFERENCES shop_book, tag_id int REFERENCES shop_tag);
CREATE TABLE shop_note (id serial PRIMARY KEY, subject_type_id int REFERENCES django_content_type, subject_id int);
CREATE INDEX ON shop_book (author_id);
CREATE INDEX ON shop_book_tags (book_id);

INSERT INTO django_content_type VALUES (1, 'shop', 'book');
INSERT INTO shop_country SELECT 100 + n, 'country ' || n FROM generate_series(1, 5) n;
INSERT INTO shop_author SELECT 200 + n, 'author ' || n, 101 + n % 5 FROM generate_series(1, 6) n;
INSERT INTO shop_publisher SELECT 300 + n, 'publisher ' || n FROM generate_series(1, 4) n;
INSERT INTO shop_tag SELECT 400 + n, 'tag ' || n FROM generate_series(1, 4) n;
INSERT INTO shop_book SELECT 500 + n, 'book ' || n, n * 37 % 100, 201 + n % 5, 301 + n % 4 FROM generate_series(1, 12) n;
INSERT INTO shop_book_tags (book_id, tag_id) SELECT 501 + n / 2, 401 + n * 3 % 4 FROM generate_series(0, 23) n;
INSERT INTO shop_note SELECT 600 + n, 1, 500 + n FROM generate_series(1, 6) n;
