create table authors (id int primary key);
create table books (id int primary key, author_id int references authors, title text);
create index on books (author_id);
insert into authors select generate_series(1, 8);
insert into books select n, n % 8 + 1, 'Book ' || n from generate_series(101, 116) n;
