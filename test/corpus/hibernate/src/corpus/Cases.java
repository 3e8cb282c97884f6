package corpus;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.Map;
import java.util.TreeMap;

/** A program's cases by name, and its side of the corpus runner's protocol. */
final class Cases {
  interface Case {
    /** Fills the empty database, runs the workload, checks the result and closes its connections. */
    void run(String jdbcUrl) throws Exception;
  }

  private final Map<String, Case> byName = new TreeMap<>();

  void add(String name, Case body) {
    if (byName.put(name, body) != null) throw new IllegalArgumentException("Two cases are named " + name);
  }

  /** Runs the case that the argument names on PGSLEUTH_JDBC_URL, or else each case that standard input asks for. */
  void serve(String[] args) throws Exception {
    if (args.length > 0) System.exit(run(args[0], System.getenv("PGSLEUTH_JDBC_URL")) ? 0 : 1);
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null; ) {
      var fields = line.split("\t");
      run(fields[0], fields[2]);
    }
  }

  private boolean run(String name, String jdbcUrl) {
    try {
      if (!byName.containsKey(name)) throw new IllegalArgumentException(name + " is not one of " + byName.keySet());
      if (jdbcUrl == null) throw new IllegalArgumentException("Set PGSLEUTH_JDBC_URL to an empty database");
      byName.get(name).run(jdbcUrl);
      System.out.println("done");
      return true;
    } catch (Exception | AssertionError failure) {
      failure.printStackTrace();
      System.out.println("failed: " + failure.toString().replace('\n', ' '));
      return false;
    }
  }

  static void migrate(String jdbcUrl, String sql) throws SQLException {
    try (var connection = DriverManager.getConnection(jdbcUrl); var statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  static void expect(long expected, long actual) {
    if (actual != expected) throw new AssertionError("expected " + expected + ", got " + actual);
  }
}
