package program;

import java.net.URI;
import java.sql.DriverManager;

public final class Connect {
  private Connect() { }

  public static void main(String[] args) throws Exception {
    for (int i = 0; i < 2; i++) {
      try (var connection = DriverManager.getConnection(Database.URL)) {
        connection.createStatement().execute("SELECT 1 AS connected");
        System.out.println("server " + URI.create(connection.getMetaData().getURL().substring(5)).getAuthority());
      }
    }
  }
}
