package common;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;

/** Sends statements that a test can find by their labels. */
public final class Sql {
  public static final String URL = System.getenv("APP_JDBC_URL");
  private static Connection connection;

  private Sql() { }

  public static synchronized String send(String label) {
    try {
      if (connection == null) connection = DriverManager.getConnection(URL);
      connection.createStatement().execute("select 1 as " + label);
      return label;
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
