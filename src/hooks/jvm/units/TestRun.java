package pgsleuth;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** One run of one test, with its own set-up and tear-down. */
final class TestRun {
  private static final List<TestRun> RUNNING = new CopyOnWriteArrayList<>();
  private static volatile boolean testProcess;

  /** It holds no parameters, which are values. */
  final String name;
  volatile boolean failed;
  private final long id = Unit.nextId();
  private final Class<?> type;
  /** The test within which this one runs, if any. */
  private final TestRun outer;
  private volatile Json json;

  private TestRun(String name, Class<?> type, TestRun outer) {
    this.name = name;
    this.type = type;
    this.outer = outer;
  }

  static boolean inTestProcess() {
    return testProcess;
  }

  /** A thread that no test is known to have started, such as a server's, belongs to the test if only one is running. */
  static TestRun of(Scope scope) {
    TestRun known = scope.unit == null ? scope.test : scope.unit.test;
    if (known != null && RUNNING.contains(known)) return known;
    if (scope.inRunner || scope.unit != null) return null;
    TestRun innermost = null;
    for (TestRun test : RUNNING) {
      if (innermost != null && test.outer != innermost) return null;
      innermost = test;
    }
    return innermost;
  }

  /** A command that hosts a test runner is not the unit of its tests. */
  static void enterRunner(Scope scope) {
    testProcess = true;
    scope.switchTo(null);
    scope.inRunner = true;
    scope.test = null;
  }

  /** {@code type} is the class that has the test's source, or null. The caller must {@link #end} the test. */
  static TestRun start(Scope scope, String name, Class<?> type) throws Exception {
    TestRun test = new TestRun(name, type, scope.test);
    enterRunner(scope);
    scope.test = test;
    RUNNING.add(test);
    Tasks.follow();
    return test;
  }

  /** Starts a test that lasts as long as the scope's method. */
  static TestRun begin(Scope scope, String name, Class<?> type) throws Exception {
    TestRun test = start(scope, name, type);
    scope.onLeave((result, failure) -> test.end(failure != null));
    return test;
  }

  void end(boolean withFailure) {
    if (!RUNNING.remove(this)) return;
    Ends.send(new Json().put("id", id).put("kind", "test").put("name", name), failed || withFailure);
  }

  /** Worked out at the first statement, so that a test with no database does not pay for finding its file. */
  Json json() {
    if (json == null) json = new Json().put("id", id).put("name", name).put("file", file());
    return json;
  }

  String file() {
    return type == null ? null : ClassInfo.of(type).file();
  }
}
