package plain;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The app that the other classes call. */
final class Library {
  private Library() { }

  static Connection connect() throws SQLException {
    return DriverManager.getConnection(System.getProperty("url", System.getenv("APP_JDBC_URL")));
  }

  static int countBooks(Connection connection) throws SQLException {
    List<Integer> authors = new ArrayList<>();
    try (var statement = connection.createStatement(); var rows = statement.executeQuery("select id from authors")) {
      while (rows.next()) authors.add(rows.getInt(1));
    }
    int count = 0;
    try (var books = connection.prepareStatement("select id, title from books where author_id = ?")) {
      for (int author : authors) {
        books.setInt(1, author);
        var rows = books.executeQuery(); // the loop
        while (rows.next()) count++;
      }
    }
    return count;
  }

  /** Sends a statement that a test can find by its label. */
  static void say(String label) {
    try (var connection = connect(); var statement = connection.createStatement()) {
      statement.execute("select 1 as " + label);
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
