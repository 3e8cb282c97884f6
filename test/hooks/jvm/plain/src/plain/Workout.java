package plain;

import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.postgresql.PGConnection;

/** Prints all that an app could notice of its driver, and exits with 3. */
public final class Workout {
  private Workout() { }

  public static void main(String[] args) throws Exception {
    try (var connection = Library.connect()) {
      System.out.println(connection.getMetaData().getURL());
      print(connection, "create temporary table notes (id int primary key, body text)");
      copy(connection);
      batch(connection);
      cursor(connection);
      System.out.println(Library.countBooks(connection));
      print(connection, "select statement from pg_prepared_statements order by 1");
      print(connection, "select current_query()");
      print(connection, "select nonsense");
      print(connection, "copy notes from stdin");
      cancel(connection);
      print(connection, "select count(*) from notes");
    }
    try {
      DriverManager.getConnection(System.getProperty("url").replace("/t_", "/absent_"));
    } catch (SQLException failure) {
      failure.printStackTrace(System.out);
    }
    System.exit(3);
  }

  private static void print(Connection connection, String sql) {
    try (var statement = connection.createStatement()) {
      if (!statement.execute(sql)) return;
      var rows = statement.getResultSet();
      while (rows.next()) System.out.println(rows.getString(1));
    } catch (SQLException failure) {
      failure.printStackTrace(System.out);
    }
  }

  /** Another thread asks for the connection in the middle of the COPY, and must wait for its end. */
  private static void copy(Connection connection) throws Exception {
    var copies = connection.unwrap(PGConnection.class).getCopyAPI();
    var in = copies.copyIn("copy notes from stdin");
    var other = CompletableFuture.runAsync(() -> print(connection, "select count(*) from notes"));
    for (int id = 0; id < 20; id++) {
      byte[] row = (id + "\tnote\n").getBytes(StandardCharsets.UTF_8);
      in.writeToCopy(row, 0, row.length);
      in.flushCopy();
      Thread.sleep(5);
    }
    in.endCopy();
    other.join();
    var out = new StringWriter();
    copies.copyOut("copy notes to stdout", out);
    System.out.println(out);
  }

  private static void batch(Connection connection) throws SQLException {
    try (var insert = connection.prepareStatement("insert into notes values (?, 'batched')")) {
      for (int id = 100; id < 700; id++) {
        insert.setInt(1, id);
        insert.addBatch();
      }
      System.out.println(Arrays.stream(insert.executeBatch()).sum());
      insert.addBatch();
      insert.executeBatch();
    } catch (SQLException duplicate) {
      duplicate.printStackTrace(System.out);
    }
  }

  private static void cursor(Connection connection) throws SQLException {
    connection.setAutoCommit(false);
    try (var statement = connection.createStatement()) {
      statement.setFetchSize(2);
      var rows = statement.executeQuery("select id from authors order by id");
      while (rows.next()) print(connection, "select " + rows.getInt(1));
    }
    connection.setAutoCommit(true);
  }

  private static void cancel(Connection connection) {
    try (var statement = connection.createStatement()) {
      statement.setQueryTimeout(1);
      statement.execute("select pg_sleep(60)");
    } catch (SQLException cancelled) {
      System.out.println("cancelled with " + cancelled.getSQLState());
    }
  }
}
