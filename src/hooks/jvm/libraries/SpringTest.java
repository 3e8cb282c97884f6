package pgsleuth;

import java.util.List;

/** Spring's test context, under any runner: its start and its Sql scripts are set-up, and it runs test transactions. */
final class SpringTest extends Library {
  private static final String CONTEXT = "org/springframework/test/context/";

  SpringTest() {
    super("Spring's test context", CONTEXT);
    supports("spring-test", "5", "7");
  }

  @Override
  void declare() {
    for (String method : List.of("prepareTestInstance(", "beforeTest", "afterTest")) {
      patch(CONTEXT + "TestContextManager", method).around(Fixture::enter);
    }
    patch(CONTEXT + "cache/DefaultCacheAwareContextLoaderDelegate", "loadContextInternal(").around(Fixture::enter);

    String transaction = CONTEXT + "transaction/TransactionContext";
    patch(transaction, "startTransaction()").neededFor("its test transactions").onReturn(call -> TestSession.begin());
    patch(transaction, "endTransaction()").neededFor("its test transactions")
        .around(call -> call.scope.onLeave((result, failure) -> TestSession.end()));
  }
}
