import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;

public final class Authors {
  private Authors() {}

  public static void main(String[] args) throws SQLException {
    try (Connection connection = DriverManager.getConnection(System.getenv("APP_JDBC_URL"))) {
      ResultSet books = connection.createStatement().executeQuery("SELECT id, author_id FROM books");
      while (books.next()) {
        connection.createStatement().executeQuery("SELECT id, name FROM authors WHERE id = " + books.getInt(2));
      }
    }
  }
}
