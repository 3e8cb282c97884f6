package pgsleuth;

import java.lang.instrument.UnmodifiableClassException;
import java.util.List;

/** Carries the unit, the test and the fixture from the thread that makes a task to the thread that runs it. */
final class Tasks {
  private static final WeakTable<Scope> CARRIED = new WeakTable<>();
  private static final Scope NOBODY = new Scope(null, null);

  static {
    // This loads what the JDK's executors are about to call, so that they never wait for a class loader.
    CARRIED.put(NOBODY, Scope.current());
    CARRIED.remove(NOBODY);
  }

  private Tasks() { }

  /** Called when there is something to carry. Until there is also a connection to tell, executors are left alone. */
  static void follow() throws UnmodifiableClassException {
    if (!Link.anyMarked()) return;
    Transformer.wake(Libraries.EXECUTORS);
    Transformer.wake(Libraries.COROUTINES);
  }

  static void capture(Object task) throws Exception {
    Scope scope = Scope.current();
    if (scope.unit == null && scope.test == null && scope.fixture == null) return;
    scope.nameUnit();
    Scope carried = new Scope(null, null);
    carried.unit = scope.unit;
    carried.test = scope.test;
    carried.fixture = scope.fixture;
    carried.resolver = scope.resolver;
    Scope earlier = CARRIED.put(task, carried);
    // One Runnable that waits for two units at once cannot be told apart, and counts for neither.
    if (earlier != null && (earlier == NOBODY || earlier.unit != scope.unit)) CARRIED.put(task, NOBODY);
  }

  /**
   * For a task that may run for long. If a package hands it over, it may be that package's worker, which the command
   * only starts. The separate jobs of such a worker must not be taken for the command's loop.
   */
  static void captureUnlessWorker(Object task) throws Exception {
    Scope scope = Scope.current();
    if (scope.unit != null && Unit.COMMAND.equals(scope.unit.kind)) {
      List<Frame> frames = CallPaths.current(scope).frames;
      if (!frames.isEmpty() && frames.get(0).inPackage) return;
    }
    capture(task);
  }

  /** For a task that runs once. */
  static void run(Scope scope, Object task) {
    adopt(scope, CARRIED.remove(task));
  }

  /** For a task that runs in several steps, as a coroutine does. */
  static void step(Scope scope, Object task) {
    adopt(scope, CARRIED.get(task));
  }

  private static void adopt(Scope scope, Scope carried) {
    if (carried == null) return;
    if (carried.unit != scope.unit) {
      Unit unit = carried.unit == null ? null : carried.unit.hold();
      scope.switchTo(unit);
      if (unit != null) scope.onLeave((result, failure) -> unit.release());
    }
    scope.test = carried.test;
    scope.fixture = carried.fixture;
    scope.resolver = carried.resolver;
  }
}
