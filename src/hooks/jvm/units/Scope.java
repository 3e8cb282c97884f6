package pgsleuth;

/** What a thread is doing. Each method with an `around` patch has a scope, which starts as a copy of the outer one. */
final class Scope {
  /** Runs when the scope's method has returned {@code result}, or thrown {@code failure}. */
  interface Exit {
    void run(Object result, Throwable failure) throws Exception;
  }

  /** Something that is worked out only when a statement needs it. */
  interface Lazy<T> {
    T get() throws Exception;
  }

  private static final ThreadLocal<Scope> CURRENT = new ThreadLocal<>();
  private static final Scope NONE = new Scope(null, null);

  /** The patch whose method this scope is for. */
  final Patch patch;

  Unit unit;
  /** Where this thread began the unit. It is null on a thread that was only handed some of the unit's work. */
  Patch unitBegan;
  /** Finds the unit's name in the framework's objects, which only the thread that serves the unit may touch. */
  Lazy<String> namer;
  /** Where the request passed from the app's filters to its handler. */
  Patch dispatched;
  TestRun test;
  /** True on a test runner's own thread, which belongs to no test but {@code test}. */
  boolean inRunner;
  Fixture fixture;
  /** The line of the template that is being rendered, and where the template engine is on the stack. */
  Lazy<Frame> template;
  Patch rendering;
  Resolver resolver;

  private final Scope outer;
  private Exit exit;

  Scope(Patch patch, Scope outer) {
    this.patch = patch;
    this.outer = outer;
    if (outer == null) return;
    unit = outer.unit;
    unitBegan = outer.unitBegan;
    namer = outer.namer;
    dispatched = outer.dispatched;
    test = outer.test;
    inRunner = outer.inRunner;
    fixture = outer.fixture;
    template = outer.template;
    rendering = outer.rendering;
    resolver = outer.resolver;
  }

  /** The result is only to be read. */
  static Scope current() {
    Scope scope = CURRENT.get();
    return scope == null ? NONE : scope;
  }

  static Scope push(Patch patch) {
    Scope scope = new Scope(patch, CURRENT.get());
    CURRENT.set(scope);
    return scope;
  }

  /** Leaves the innermost scope of that patch, and any within it that a stack overflow has left behind. */
  static void pop(Patch patch, Object result, Throwable failure) throws Exception {
    Scope scope = CURRENT.get();
    while (scope != null && scope.patch != patch) scope = scope.outer;
    if (scope == null) return;
    CURRENT.set(scope.outer);
    if (scope.exit != null) scope.exit.run(result, failure);
  }

  static void popAll() throws Exception {
    for (Scope scope = CURRENT.get(); scope != null; scope = CURRENT.get()) pop(scope.patch, null, null);
  }

  /** The action that was added last runs first. */
  void onLeave(Exit action) {
    Exit later = exit;
    exit = later == null ? action : (result, failure) -> {
      try {
        action.run(result, failure);
      } finally {
        later.run(result, failure);
      }
    };
  }

  /** Makes this the scope of another unit, or of none, and forgets what belonged to the last. */
  void switchTo(Unit other) {
    unit = other;
    unitBegan = null;
    namer = null;
    dispatched = null;
    fixture = null;
    template = null;
    rendering = null;
    resolver = null;
  }

  /** The first name stays, so that a forward to a view does not rename a request. */
  void nameUnit() throws Exception {
    if (namer != null && unit.name == null) unit.name = namer.get();
  }
}
