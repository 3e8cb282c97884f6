package pgsleuth;

import java.util.List;

/** The Postgres driver, beneath any pool. */
final class Pgjdbc extends Library {
  private static final String CONNECTION = "org/postgresql/jdbc/PgConnection";

  Pgjdbc() {
    super("pgjdbc", "org/postgresql/core/", CONNECTION);
    supports("postgresql", "9.4", "42");
  }

  @Override
  void declare() {
    String factory = "org/postgresql/core/ConnectionFactory";
    String open = "openConnection([Lorg/postgresql/util/HostSpec;";
    patch(factory, open).onReturn(call -> Door.connected(call.result));
    patch(factory, open).neededFor("its connections").instead(call -> Door.leadThrough(call.arguments));

    // After waitOnLock the thread holds the connection, no COPY is under way, and no message has been begun.
    String executor = "org/postgresql/core/v3/QueryExecutorImpl";
    patch(executor, "execute(").neededFor("its statements").afterCall("waitOnLock()", Pgjdbc::beforeStatement);
    patch(executor, "startCopy(").afterCall("waitOnLock()", Pgjdbc::beforeStatement);
    Patch.Action readParameter = call -> Link.of(call.self).readParameter((String) call.result);
    patch(executor, "readStartupMessages(").afterCall("receiveString()", readParameter);
    patch(executor, "receiveParameterStatus(").afterCall("receiveString()", readParameter);
    for (String method : List.of("commit()", "rollback()")) patch(CONNECTION, method).onEntry(Pgjdbc::endTransaction);
  }

  /** Without the driver's patches no connection is ever known, so this cannot wait for one. */
  @Override
  void stepAside(String why) {
    Notes.steppedAside(why);
  }

  private static void beforeStatement(Patch.Call call) throws Exception {
    Link.of(call.self).announce(call.self, HibernatePaging.claims(call.arguments[0]));
    TestSession session = TestSession.current();
    if (session != null) session.beforeStatement(call.self, Reflect.text(call.arguments[0], "getNativeSql"));
  }

  /** A transaction that sent no statement also ends without one, so a test's loads have none to go with. */
  private static void endTransaction(Patch.Call call) throws ReflectiveOperationException {
    TestSession session = TestSession.current();
    Object executor = session == null ? null : Reflect.get(call.self, "getQueryExecutor");
    if (!"IDLE".equals(Reflect.text(executor, "getTransactionState"))) return;
    if (session.sendLoads(executor)) Link.of(executor).flush();
  }
}
