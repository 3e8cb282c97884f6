package pgsleuth;

import static pgsleuth.Site.Moment.AFTER_CALL;
import static pgsleuth.Site.Moment.AROUND;
import static pgsleuth.Site.Moment.ENTRY;
import static pgsleuth.Site.Moment.INSTEAD;
import static pgsleuth.Site.Moment.RETURN;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import pgsleuth.Site.Event;

/** Every place at which the hook changes a class. */
final class Sites {
  private static final List<Site> ALL = new ArrayList<>();
  private static final Map<String, List<Site>> BY_CLASS = new HashMap<>();

  static {
    drivers();
    requests();
    tests();
    tasks();
    add("org/hibernate/internal/SessionFactoryImpl", "<init>(Lorg/hibernate/boot/", RETURN, Event.MAPPING)
        .of("Hibernate").neededFor("its mapping");
  }

  private Sites() { }

  static Site get(int id) {
    return ALL.get(id);
  }

  /** Null for a class that is left alone. Its name has slashes. */
  static List<Site> in(String className) {
    return BY_CLASS.get(className);
  }

  private static Site add(String className, String method, Site.Moment moment, Event event) {
    Site site = new Site(ALL.size(), event, moment, method);
    ALL.add(site);
    BY_CLASS.putIfAbsent(className, new ArrayList<>());
    BY_CLASS.get(className).add(site);
    return site;
  }

  private static void drivers() {
    String factory = "org/postgresql/core/ConnectionFactory";
    String open = "openConnection([Lorg/postgresql/util/HostSpec;";
    add(factory, open, RETURN, Event.CONNECTED);
    add(factory, open, INSTEAD, Event.CONNECTING).of("pgjdbc").neededFor("its connections");

    // After waitOnLock the thread holds the connection, no COPY is under way, and no message has been begun.
    String executor = "org/postgresql/core/v3/QueryExecutorImpl";
    add(executor, "execute(", AFTER_CALL, Event.STATEMENT).calling("waitOnLock()")
        .of("pgjdbc").neededFor("its statements");
    add(executor, "startCopy(", AFTER_CALL, Event.STATEMENT).calling("waitOnLock()");
    add(executor, "readStartupMessages(", AFTER_CALL, Event.PARAMETER).calling("receiveString()");
    add(executor, "receiveParameterStatus(", AFTER_CALL, Event.PARAMETER).calling("receiveString()");

    add("org/h2/jdbc/JdbcConnection", "<init>(", RETURN, Event.OTHER_DATABASE).of("H2");
    add("org/hsqldb/jdbc/JDBCConnection", "<init>(", RETURN, Event.OTHER_DATABASE).of("HSQLDB");
    add("org/apache/derby/impl/jdbc/EmbedConnection", "<init>(", RETURN, Event.OTHER_DATABASE).of("Derby");
    add("org/sqlite/SQLiteConnection", "<init>(", RETURN, Event.OTHER_DATABASE).of("SQLite");
    add("com/mysql/cj/jdbc/ConnectionImpl", "<init>(", RETURN, Event.OTHER_DATABASE).of("MySQL");
    add("org/mariadb/jdbc/Connection", "<init>(", RETURN, Event.OTHER_DATABASE).of("MySQL");
    add("io/r2dbc/postgresql/PostgresqlConnection", "<init>(", RETURN, Event.OTHER_DRIVER).of("R2DBC");
    add("io/vertx/pgclient/impl/PgSocketConnection", "<init>(", RETURN, Event.OTHER_DRIVER).of("Vert.x");
  }

  /** A request begins at its container's filter chain. In a container that is not listed, it begins at the servlet. */
  private static void requests() {
    for (String api : List.of("javax", "jakarta")) {
      add(api + "/servlet/http/HttpServlet", "service(L" + api + "/servlet/ServletRequest;", AROUND, Event.SERVLET);
    }
    add("org/apache/catalina/core/ApplicationFilterChain", "doFilter(", AROUND, Event.REQUEST);
    add("io/undertow/servlet/handlers/FilterHandler$FilterChainImpl", "doFilter(", AROUND, Event.REQUEST);
    add("org/springframework/mock/web/MockFilterChain", "doFilter(", AROUND, Event.REQUEST);
    for (String jetty : List.of("servlet", "ee8/servlet", "ee9/servlet", "ee10/servlet", "ee11/servlet")) {
      add("org/eclipse/jetty/" + jetty + "/ServletHandler$Chain", "doFilter(", AROUND, Event.REQUEST);
    }
    for (String method : List.of("handleOpenElement(", "handleStandaloneElement(", "handleText(")) {
      add("org/thymeleaf/engine/ProcessorTemplateHandler", method, AROUND, Event.TEMPLATE);
    }
  }

  private static void tests() {
    add("org/junit/platform/engine/support/hierarchical/NodeTestTask", "execute()", AROUND, Event.PLATFORM_NODE)
        .of("JUnit").neededFor("its tests");
    String jupiter = "org/junit/jupiter/engine/descriptor/TestMethodTestDescriptor";
    add(jupiter, "invokeTestMethod(", AROUND, Event.TEST_BODY).of("JUnit").neededFor("its test methods");
    add("org/junit/runners/ParentRunner", "run(", AROUND, Event.JUNIT4_CLASS);
    add("org/junit/runners/ParentRunner", "runLeaf(", AROUND, Event.JUNIT4_TEST);
    add("org/junit/internal/runners/statements/InvokeMethod", "evaluate(", AROUND, Event.TEST_BODY);
  }

  /** ForkJoinTask itself is left alone, since it also schedules virtual threads. */
  private static void tasks() {
    String concurrent = "java/util/concurrent/";
    task(concurrent + "FutureTask", "run()");
    task(concurrent + "CountedCompleter", "exec()");
    task(concurrent + "CompletableFuture$AsyncRun", "run()");
    task(concurrent + "CompletableFuture$AsyncSupply", "run()");
    task(concurrent + "CompletableFuture$Completion", "run()");
    add(concurrent + "CompletableFuture$Completion", "exec()", AROUND, Event.TASK_RUN);
    task("org/apache/catalina/core/AsyncContextImpl$RunnableWrapper", "run()");
    add(concurrent + "ThreadPoolExecutor", "execute(", ENTRY, Event.TASK_QUEUED);
    add(concurrent + "ThreadPoolExecutor", "beforeExecute(", ENTRY, Event.WORKER_BEGINS);
    add(concurrent + "ThreadPoolExecutor", "afterExecute(", ENTRY, Event.WORKER_ENDS);
  }

  private static void task(String className, String run) {
    add(className, "<init>(", RETURN, Event.TASK_MADE);
    add(className, run, AROUND, Event.TASK_RUN);
  }
}
