package pgsleuth;

import java.util.concurrent.CompletionStage;

/** Quarkus's Scheduled methods and test transactions. Its requests are in {@link QuarkusRest} and {@link Resteasy}. */
final class Quarkus extends Library {
  private static final String INVOKER = "io/quarkus/scheduler/common/runtime/DefaultInvoker";
  private static final String TRANSACTION = "io/quarkus/narayana/jta/runtime/interceptor/TestTransactionInterceptor";

  Quarkus() {
    super("Quarkus", INVOKER, TRANSACTION);
    supports("quarkus-scheduler-common", "2", "4");
    supports("quarkus-narayana-jta", "2", "4");
  }

  @Override
  void declare() {
    patch(INVOKER, "invoke(").neededFor("its scheduled methods").around(call -> {
      // The invoker is generated, and named as in Digests_ScheduledInvoker_send_4f0c.
      String invoker = ClassInfo.of(call.self.getClass()).shortName;
      String name = invoker.replaceFirst("_ScheduledInvoker_(.+)_[^_]+$", ".$1");
      Unit unit = Unit.begin(call.scope, Unit.JOB, name);
      call.scope.onLeave((result, failure) -> unit.endWith((CompletionStage<?>) result, answer -> false));
    });
    patch(TRANSACTION, "intercept(").neededFor("its test transactions").around(call -> {
      if (TestSession.current() != null) return;
      TestSession.begin();
      call.scope.onLeave((result, failure) -> TestSession.end());
    });
  }
}
