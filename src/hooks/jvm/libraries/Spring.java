package pgsleuth;

import java.lang.reflect.Method;

/**
 * Spring's jobs: Scheduled and Async methods, and annotated listeners. Those of JMS, Kafka, RabbitMQ, SQS and Pulsar
 * are all called through spring-messaging.
 */
final class Spring extends Library {
  private static final String SCHEDULED = "org/springframework/scheduling/support/ScheduledMethodRunnable";
  private static final String ASYNC = "org/springframework/aop/interceptor/AsyncExecution";
  private static final String LISTENER = "org/springframework/messaging/handler/invocation/InvocableHandlerMethod";

  Spring() {
    super("Spring", SCHEDULED, ASYNC, LISTENER);
    supports("spring-context", "5", "7");
    supports("spring-aop", "5", "7");
    supports("spring-messaging", "5", "7");
  }

  @Override
  void declare() {
    patch(SCHEDULED, "run()").neededFor("its scheduled methods")
        .around(call -> begin(call.scope, Reflect.get(call.self, "getMethod")));
    // This is the task that the interceptor hands to the executor.
    patch(ASYNC + "Interceptor", "lambda$invoke$").neededFor("its asynchronous methods").around(call -> {
      for (Object captured : call.arguments) {
        if (captured instanceof Method) begin(call.scope, captured);
      }
    });
    patch(ASYNC + "AspectSupport", "handleError(").onEntry(call -> {
      Unit unit = Scope.current().unit;
      if (unit != null) unit.failed = true;
    });
    patch(LISTENER, "invoke(").neededFor("its listeners").around(call -> {
      // A message that a unit sends to a handler on its own thread is part of that unit.
      if (call.scope.unitBegan == null) begin(call.scope, Reflect.get(call.self, "getMethod"));
    });
  }

  private static void begin(Scope scope, Object method) throws Exception {
    Unit.begin(scope, Unit.JOB, ((Method) method).getDeclaringClass(), (Method) method);
  }
}
