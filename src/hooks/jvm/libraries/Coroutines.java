package pgsleuth;

/**
 * Kotlin's coroutines, on any dispatcher. Each suspending function has a continuation, which is made by its caller and
 * may be resumed on any thread.
 */
final class Coroutines extends Library {
  private static final String CONTINUATION = "kotlin/coroutines/jvm/internal/BaseContinuationImpl";

  Coroutines() {
    super("Kotlin", CONTINUATION);
    supports("kotlin-stdlib", "1.3", "2");
    dormant = true;
  }

  @Override
  void declare() {
    patch(CONTINUATION, "<init>(").onReturn(call -> Tasks.capture(call.self));
    patch(CONTINUATION, "resumeWith(").neededFor("its coroutines").around(call -> Tasks.step(call.scope, call.self));
  }
}
