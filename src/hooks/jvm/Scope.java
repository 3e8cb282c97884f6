package pgsleuth;

/** What a thread is doing. Each woven method that it is inside has a scope, which starts as a copy of the outer one. */
final class Scope {
  private static final ThreadLocal<Scope> CURRENT = new ThreadLocal<>();
  private static final Scope NONE = new Scope(-1, null);

  Request request;
  /** The container's object for the request, if this thread is serving it. No other thread may touch that. */
  Object servletRequest;
  TestRun test;
  /** True on a test runner's own thread, which belongs to no test but {@code test}. */
  boolean inRunner;
  /** The Thymeleaf tag or text that is being rendered. */
  Object templateEvent;
  Runnable onLeave;

  private final int siteId;
  private final Scope outer;

  Scope(int siteId, Scope outer) {
    this.siteId = siteId;
    this.outer = outer;
    if (outer == null) return;
    request = outer.request;
    servletRequest = outer.servletRequest;
    test = outer.test;
    inRunner = outer.inRunner;
    templateEvent = outer.templateEvent;
  }

  /** The result is only to be read. */
  static Scope current() {
    Scope scope = CURRENT.get();
    return scope == null ? NONE : scope;
  }

  static Scope push(int siteId) {
    Scope scope = new Scope(siteId, CURRENT.get());
    CURRENT.set(scope);
    return scope;
  }

  /** Leaves the innermost scope of that site, and any within it that a stack overflow has left behind. */
  static void pop(int siteId) {
    Scope scope = CURRENT.get();
    while (scope != null && scope.siteId != siteId) scope = scope.outer;
    if (scope == null) return;
    CURRENT.set(scope.outer);
    if (scope.onLeave != null) scope.onLeave.run();
  }

  static void clear() {
    CURRENT.set(null);
  }
}
