package corpus;

import java.io.StringReader;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.postgresql.PGConnection;

public class Main {
  static Connection db;

  public static void main(String[] arguments) throws Exception {
    URI url = URI.create(System.getenv("DATABASE_URL"));
    String[] login = url.getUserInfo().split(":");
    String address = url.getHost() + ":" + url.getPort() + url.getPath();
    db = DriverManager.getConnection("jdbc:postgresql://" + address, login[0], login[1]);
    PGConnection postgres = db.unwrap(PGConnection.class);
    System.out.println(db.isValid(0));

    // From its fifth run a statement is prepared; then it is no longer described, and its results are binary.
    String books = "SELECT author_id, publisher_id FROM books ORDER BY id";
    for (int run = 0; run < 6; run++) rows(books + " LIMIT ?", 0);
    for (List<Object> book : rows(books + " LIMIT ?", 100)) {
      System.out.println(rows("SELECT name FROM authors WHERE id = ?", book.get(0)));
      System.out.println(rows("SELECT name FROM publishers WHERE id = ?", book.get(1)));
    }

    db.setAutoCommit(false);
    insert(1, 2, 3);
    db.commit();
    insert(4, 1, 5);
    db.rollback();
    System.out.println(postgres.getCopyAPI().copyIn("COPY notes FROM STDIN", new StringReader("6\tsix\n")));
    System.out.println(rows("SELECT * FROM notes WHERE id = ANY(?) ORDER BY id", (Object) new int[] {3, 4, 6}));

    // Large objects travel as function calls.
    var objects = postgres.getLargeObjectAPI();
    try (var object = objects.open(objects.createLO())) {
      object.write(new byte[] {0, -56, 1});
      object.seek(0);
      System.out.println(Arrays.toString(object.read(3)));
    }
    db.commit();
    db.close();
  }

  static void insert(int... ids) {
    try (PreparedStatement insert = db.prepareStatement("INSERT INTO notes VALUES (?, ?)")) {
      for (int id : ids) {
        insert.setInt(1, id);
        insert.setString(2, null);
        insert.addBatch();
      }
      System.out.println(Arrays.toString(insert.executeBatch()));
    } catch (SQLException error) {
      System.out.println(error.getSQLState());
    }
  }

  static List<List<Object>> rows(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = db.prepareStatement(sql)) {
      // Within a transaction this suspends the portal.
      statement.setFetchSize(1);
      for (int index = 0; index < values.length; index++) statement.setObject(index + 1, values[index]);
      ResultSet result = statement.executeQuery();
      List<List<Object>> rows = new ArrayList<>();
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        while (row.size() < result.getMetaData().getColumnCount()) row.add(result.getObject(row.size() + 1));
        rows.add(row);
      }
      return rows;
    }
  }
}
