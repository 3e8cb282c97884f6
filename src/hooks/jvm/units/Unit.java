package pgsleuth;

import java.lang.reflect.Method;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * A request, a GraphQL operation, a job or a command. Each thread that works for it holds it, and it ends when the last
 * hold is released.
 */
final class Unit {
  static final String REQUEST = "request";
  static final String GRAPHQL = "graphql";
  static final String JOB = "job";
  static final String COMMAND = "command";
  private static final int FIRST_REDIRECT_STATUS = 300;
  private static final int FIRST_ERROR_STATUS = 400;
  private static final AtomicLong IDS = new AtomicLong();

  final long id = nextId();
  final String kind;
  final TestRun test;
  volatile String name;
  /** The app's method that handles the unit. Its line stands in for a statement that has none of the app's. */
  volatile Method handler;
  volatile boolean failed;
  /** False for a sequel until it sends a statement. */
  volatile boolean reported = true;
  private volatile boolean redirected;
  private int holds = 1;

  /** The caller holds it. */
  Unit(String kind, TestRun test) {
    this.kind = kind;
    this.test = test;
  }

  /** Units and tests share one sequence. */
  static long nextId() {
    return IDS.incrementAndGet();
  }

  /** Begins a unit that lasts as long as the scope's method, and fails if that throws. */
  static Unit begin(Scope scope, String kind, String name) throws Exception {
    Unit unit = new Unit(kind, TestRun.of(scope));
    unit.name = name;
    unit.enter(scope);
    return unit;
  }

  /** Begins a job or command that is named after its method, as in `Digests.send`. */
  static void begin(Scope scope, String kind, Class<?> owner, Method method) throws Exception {
    begin(scope, kind, ClassInfo.plainName(owner) + "." + method.getName()).handler = method;
  }

  /** Makes the scope's method part of the unit. The caller's hold is released when the method ends. */
  void enter(Scope scope) throws Exception {
    scope.switchTo(this);
    scope.unitBegan = scope.patch;
    scope.onLeave((result, failure) -> {
      if (failure != null) failed = true;
      release();
    });
    Tasks.follow();
  }

  /** Holds this unit. If it has ended, what is left of its work is held as a sequel, a new unit of the same name. */
  synchronized Unit hold() {
    if (holds > 0) {
      holds++;
      return this;
    }
    Unit sequel = new Unit(kind, test);
    sequel.name = name;
    sequel.reported = false;
    return sequel;
  }

  void release() {
    synchronized (this) {
      if (--holds != 0) return;
    }
    if (reported) Ends.send(json().flag("redirected", redirected), failed);
  }

  /** Keeps the unit open until its result, which may be null, is complete. */
  void endWith(CompletionStage<?> result, Predicate<Object> isFailure) {
    if (result == null) return;
    hold();
    result.whenComplete((answer, thrown) -> {
      if (thrown != null || isFailure.test(answer)) failed = true;
      release();
    });
  }

  void answeredWith(int httpStatus) {
    if (httpStatus >= FIRST_ERROR_STATUS) failed = true;
    else redirected = httpStatus >= FIRST_REDIRECT_STATUS;
  }

  Json json() {
    return new Json().put("id", id).put("kind", kind).put("name", name);
  }
}
