package program;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

final class Database {
  static final String URL = System.getenv("APP_JDBC_URL");
  private static Connection shared;

  private Database() { }

  static synchronized Connection connection() throws SQLException {
    if (shared == null) shared = DriverManager.getConnection(URL);
    return shared;
  }

  static String send(String label) {
    try (var statement = connection().createStatement()) {
      statement.execute("SELECT 1 AS " + label);
      return label;
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
