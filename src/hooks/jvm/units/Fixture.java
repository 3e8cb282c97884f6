package pgsleuth;

/** One run of a test's set-up or tear-down. A task that it starts is set-up too, but only until the fixture returns. */
final class Fixture {
  private volatile boolean running = true;

  private Fixture() { }

  /** The action for a patch whose method runs fixtures. */
  static void enter(Patch.Call call) throws Exception {
    begin(call.scope);
    Tasks.follow();
  }

  static void begin(Scope scope) {
    Fixture fixture = new Fixture();
    scope.fixture = fixture;
    scope.onLeave((result, failure) -> fixture.running = false);
  }

  static boolean isRunningIn(Scope scope) {
    return scope.fixture != null && scope.fixture.running;
  }
}
