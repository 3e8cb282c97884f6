package pgsleuth;

import java.util.Objects;

/** The unit, test and call path that a statement belongs to. */
final class Context {
  final Unit unit;
  final CallPath path;
  private final String unitName;
  private final TestRun test;
  private final String phase;

  /** The context of the calling thread. */
  Context() throws Exception {
    Scope scope = Scope.current();
    if (scope.unit != null || scope.test != null || scope.fixture != null) Tasks.follow();
    scope.nameUnit();
    unit = scope.unit;
    unitName = unit == null ? null : unit.name;
    test = TestRun.of(scope);
    path = CallPaths.current(scope);
    if (path.migrates) phase = "migration";
    else phase = Fixture.isRunningIn(scope) ? "setup" : null;
  }

  boolean isSameAs(Context other) {
    return other != null && unit == other.unit && test == other.test && path == other.path
        && Objects.equals(unitName, other.unitName) && Objects.equals(phase, other.phase);
  }

  /** All but the stack, whose form depends on what the connection has sent before. */
  Json json() {
    if (unit != null) unit.reported = true;
    Json json = new Json().put("unit", unit == null ? null : unit.json());
    return json.put("test", test == null ? null : test.json()).put("phase", phase);
  }
}
