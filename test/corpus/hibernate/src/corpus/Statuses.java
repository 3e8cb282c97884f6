package corpus;

/** 40 users, spread evenly over 4 statuses. */
final class Statuses {
  static final String SQL = """
      create table statuses (id bigint primary key, name text);
      create table users (id bigint primary key, name text, status_id bigint references statuses);
      insert into statuses select i, 'Status ' || i from generate_series(1, 4) i;
      insert into users select i, 'User ' || i, i % 4 + 1 from generate_series(1, 40) i;
      """;
}
