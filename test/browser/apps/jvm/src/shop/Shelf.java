package shop;

import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.web.servlet.DispatcherServletAutoConfiguration;
import org.springframework.boot.autoconfigure.web.servlet.ServletWebServerFactoryAutoConfiguration;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@ImportAutoConfiguration({ServletWebServerFactoryAutoConfiguration.class, DispatcherServletAutoConfiguration.class})
@RestController
public class Shelf {
  private final List<Object> cached = new ArrayList<>();

  public static void main(String[] args) {
    SpringApplication.run(Shelf.class, "--server.address=127.0.0.1", "--server.port=" + System.getenv("PORT"));
  }

  private static List<Object> query(String sql, Object... values) throws SQLException {
    try (var connection = DriverManager.getConnection(System.getenv("APP_JDBC_URL"));
        var statement = connection.prepareStatement(sql)) {
      for (int at = 0; at < values.length; at++) statement.setObject(at + 1, values[at]);
      List<Object> column = new ArrayList<>();
      for (var rows = statement.executeQuery(); rows.next();) column.add(rows.getObject(1));
      return column;
    }
  }

  @GetMapping("/books")
  String books() throws SQLException {
    List<Object> names = new ArrayList<>();
    for (Object authorId : query("SELECT author_id FROM books")) {
      names.addAll(query("SELECT name FROM authors WHERE id = ?", authorId)); // in books
    }
    return names.toString();
  }

  @GetMapping("/featured")
  String featured() throws SQLException {
    if (!cached.isEmpty()) return cached.toString();
    for (Object authorId : query("SELECT author_id FROM books LIMIT 4")) {
      cached.addAll(query("SELECT name FROM authors WHERE id = ?", authorId)); // in featured
    }
    return cached.toString();
  }
}
