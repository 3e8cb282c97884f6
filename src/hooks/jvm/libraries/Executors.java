package pgsleuth;

import java.util.List;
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
    for (String task : List.of("FutureTask", "CompletableFuture$AsyncRun", "CompletableFuture$AsyncSupply")) {
      patch(CONCURRENT + task, "<init>(").onReturn(call -> Tasks.captureUnlessWorker(call.self));
      patch(CONCURRENT + task, "run()").around(run);
    }
    for (String step : List.of("CountedCompleter", "CompletableFuture$Completion")) {
      patch(CONCURRENT + step, "<init>(").onReturn(call -> Tasks.capture(call.self));
    }
    // A parallel stream's task forks itself again with what is left of its items.
    patch(CONCURRENT + "CountedCompleter", "exec()").around(call -> Tasks.step(call.scope, call.self));
    for (String method : List.of("exec()", "run()")) {
      patch(CONCURRENT + "CompletableFuture$Completion", method).around(run);
    }

    String pool = CONCURRENT + "ThreadPoolExecutor";
    patch(pool, "execute(").onEntry(call -> {
      Object task = call.arguments[0];
      if (task != null && !(task instanceof FutureTask)) Tasks.captureUnlessWorker(task);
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
