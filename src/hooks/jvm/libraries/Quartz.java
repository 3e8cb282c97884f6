package pgsleuth;

/** Quartz. A job is named after its class, since its key is often made of values. */
final class Quartz extends Library {
  private static final String SHELL = "org/quartz/core/JobRunShell";

  Quartz() {
    super("Quartz", SHELL);
    supports("quartz", "2", "2");
  }

  @Override
  void declare() {
    patch(SHELL, "run()").neededFor("its jobs").around(call -> {
      Object job = Reflect.get(Reflect.field(call.self, "jec"), "getJobInstance");
      Unit.begin(call.scope, Unit.JOB, ClassInfo.plainName(job.getClass()));
    });
    patch(SHELL, "notifyJobListenersComplete(").onEntry(call -> {
      Unit unit = Scope.current().unit;
      if (unit != null && call.arguments[1] != null) unit.failed = true;
    });
  }
}
