package corpus;

/** 12 authors with 3 books each, and 2 reviews a book. All three tables count their ids from 1. */
final class Library {
  static final String SQL = """
      create table authors (id bigint primary key, name text);
      create table books (id bigint primary key, name text, author_id bigint references authors);
      create table reviews (id bigint primary key, name text, book_id bigint references books);
      create index on books (author_id);
      insert into authors select i, 'Author ' || i from generate_series(1, 12) i;
      insert into books select i, 'Book ' || i, (i - 1) / 3 + 1 from generate_series(1, 36) i;
      insert into reviews select i, 'Review ' || i, (i - 1) / 2 + 1 from generate_series(1, 72) i;
      """;
}
