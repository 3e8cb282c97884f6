package plain;

import java.sql.DriverManager;

/** Runs the loop on each URL. */
public final class Script {
  private Script() { }

  public static void main(String[] urls) throws Exception {
    for (String url : urls) {
      try (var connection = DriverManager.getConnection(url)) {
        System.out.println(url.contains(":postgresql:") ? Library.countBooks(connection) : connection.isValid(0));
      }
    }
  }
}
