package pgsleuth;

import java.util.concurrent.FutureTask;

/** Carries the request and the test from the thread that makes a task to the thread that runs it. */
final class Tasks {
  private static final WeakTable<Scope> CARRIED = new WeakTable<>();
  private static final Scope NOBODY = new Scope(-1, null);

  private Tasks() { }

  /** Loads what the JDK's executors are about to call, so that they never wait for a class loader. */
  static void prepare() {
    CARRIED.put(NOBODY, Scope.current());
    CARRIED.remove(NOBODY);
  }

  static void capture(Object task) throws ReflectiveOperationException {
    Scope scope = Scope.current();
    if (scope.request == null && scope.test == null) return;
    if (scope.servletRequest != null) scope.request.learnRoute(scope.servletRequest);
    Scope carried = new Scope(-1, null);
    carried.request = scope.request;
    carried.test = scope.test;
    Scope earlier = CARRIED.put(task, carried);
    // One Runnable that waits for two requests at once cannot be told apart, and counts for neither.
    if (earlier != null && (earlier == NOBODY || earlier.request != scope.request)) CARRIED.put(task, NOBODY);
  }

  static void queue(Object task) throws ReflectiveOperationException {
    if (task != null && !(task instanceof FutureTask)) capture(task);
  }

  static void resume(Scope scope, Object task) {
    Scope carried = CARRIED.remove(task);
    if (carried == null) return;
    if (carried.request != scope.request) scope.servletRequest = null;
    scope.request = carried.request;
    scope.test = carried.test;
  }

  /** A pool's thread is inside nothing between tasks, even if a subclass of the pool kept the last end from us. */
  static void beginWork(int siteId, Object task) {
    Scope.clear();
    resume(Scope.push(siteId), task);
  }

  static void endWork() {
    Scope.clear();
  }
}
