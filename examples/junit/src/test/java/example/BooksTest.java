package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.sql.Connection;
import java.sql.DriverManager;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PgsleuthScopes.class)
class BooksTest {
  static Connection db;

  @BeforeAll
  static void createTables() throws Exception {
    db = DriverManager.getConnection(System.getenv("PGSLEUTH_JDBC_URL"));
    db.createStatement().execute("""
        CREATE SCHEMA junit_example;
        SET search_path = junit_example;
        CREATE TABLE authors (id int PRIMARY KEY, name text);
        CREATE TABLE books (id int PRIMARY KEY, author_id int REFERENCES authors);
        INSERT INTO authors SELECT n, 'Author ' || n FROM generate_series(1, 5) n;
        INSERT INTO books SELECT 100 + n, n FROM generate_series(1, 5) n;
        """);
  }

  @AfterAll
  static void dropTables() throws Exception {
    db.createStatement().execute("DROP SCHEMA junit_example CASCADE");
    db.close();
  }

  @Test
  void aJoinTakesOneStatement() throws Exception {
    db.createStatement().executeQuery("SELECT b.id, a.name FROM books b JOIN authors a ON a.id = b.author_id");

    var result = PgsleuthScopes.close();
    assertEquals(1, result.at("/tableWork/statements").asInt());
    assertEquals(0, result.get("findings").size());
  }

  @Test
  void aLoopIsFound() throws Exception {
    var books = db.createStatement().executeQuery("SELECT id, author_id FROM books");
    var author = db.prepareStatement("SELECT id, name FROM authors WHERE id = ?");
    while (books.next()) {
      author.setInt(1, books.getInt("author_id"));
      author.executeQuery();
    }

    var result = PgsleuthScopes.close();
    assertEquals(6, result.at("/tableWork/statements").asInt());
    assertEquals("n-plus-one", result.at("/findings/0/rule").asText());
  }
}
