package pgsleuth;

import java.util.concurrent.FutureTask;

/** The JDK's tasks and pools. ForkJoinTask itself is left alone, since it also schedules virtual threads. */
final class Executors extends Library {
  private static final String CONCURRENT = "java/util/concurrent/";

  Executors() {
    super("the JDK's executors", CONCURRENT);
    dormant = true;
  }

  @Override
  void declare() {
    Patch.Action run = call -> Tasks.run(call.scope, call.self);
    for (String task : new String[] {"FutureTask", "CountedCompleter", "CompletableFuture$AsyncRun",
        "CompletableFuture$AsyncSupply", "CompletableFuture$Completion"}) {
      patch(CONCURRENT + task, "<init>(").onReturn(call -> Tasks.capture(call.self));
      if (!"CountedCompleter".equals(task)) patch(CONCURRENT + task, "run()").around(run);
    }
    patch(CONCURRENT + "CountedCompleter", "exec()").around(run);
    patch(CONCURRENT + "CompletableFuture$Completion", "exec()").around(run);

    String pool = CONCURRENT + "ThreadPoolExecutor";
    patch(pool, "execute(").onEntry(call -> {
      if (call.arguments[0] != null && !(call.arguments[0] instanceof FutureTask)) Tasks.capture(call.arguments[0]);
    });
    Patch work = patch(pool, "beforeExecute(");
    work.onEntry(call -> {
      // A pool's thread is inside nothing between tasks, even if a subclass of the pool kept the last end from us.
      Scope.popAll();
      if (!(call.arguments[1] instanceof FutureTask)) Tasks.run(Scope.push(work), call.arguments[1]);
    });
    patch(pool, "afterExecute(").onEntry(call -> Scope.popAll());
  }
}
