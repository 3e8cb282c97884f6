package pgsleuth;

/** Drivers whose statements the hook cannot follow. It only says that one was used, whatever its version. */
final class OtherDrivers extends Library {
  OtherDrivers() {
    super("another driver", "org/h2/jdbc/", "org/hsqldb/jdbc/", "org/apache/derby/impl/jdbc/", "org/sqlite/",
        "com/mysql/cj/jdbc/", "org/mariadb/jdbc/", "io/r2dbc/postgresql/", "io/vertx/pgclient/");
  }

  @Override
  void declare() {
    otherDatabase("org/h2/jdbc/JdbcConnection", "H2");
    otherDatabase("org/hsqldb/jdbc/JDBCConnection", "HSQLDB");
    otherDatabase("org/apache/derby/impl/jdbc/EmbedConnection", "Derby");
    otherDatabase("org/sqlite/SQLiteConnection", "SQLite");
    otherDatabase("com/mysql/cj/jdbc/ConnectionImpl", "MySQL");
    otherDatabase("org/mariadb/jdbc/Connection", "MySQL");
    otherPostgresDriver("io/r2dbc/postgresql/PostgresqlConnection", "R2DBC");
    otherPostgresDriver("io/vertx/pgclient/impl/PgSocketConnection", "Vert.x");
  }

  private void otherDatabase(String connection, String database) {
    patch(connection, "<init>(").onReturn(call -> Notes.add("other-database", database));
  }

  private void otherPostgresDriver(String connection, String driver) {
    patch(connection, "<init>(")
        .onReturn(call -> Notes.steppedAside("the app uses " + driver + ", and the hook knows only pgjdbc"));
  }
}
