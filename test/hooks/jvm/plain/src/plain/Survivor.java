package plain;

import java.sql.SQLException;

/** Waits for a line of input while it holds a connection, and then goes on with that one and with a new one. */
public final class Survivor {
  private Survivor() { }

  public static void main(String[] args) throws Exception {
    try (var connection = Library.connect()) {
      System.out.println(Library.countBooks(connection));
      System.in.read();
      Library.countBooks(connection);
    } catch (SQLException lost) {
      System.out.println("lost with " + lost.getSQLState());
    }
    try (var connection = Library.connect()) {
      System.out.println(Library.countBooks(connection));
    }
  }
}
