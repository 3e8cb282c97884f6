package pgsleuth;

import java.util.List;
import java.util.regex.Pattern;

/**
 * Marks the statement of a query that Hibernate pages in memory. Hibernate warns of that just before it runs the query,
 * and calls its logger whatever the log level is.
 */
final class HibernatePaging extends Library {
  private static final String TRANSLATOR = "org/hibernate/hql/internal/ast/QueryTranslatorImpl";
  private static final String QUERIES = "org/hibernate/query/sqm/internal/";
  private static final String SESSION = "org/hibernate/internal/SessionImpl";
  private static final String OLD_LOGGER = "org/hibernate/internal/CoreMessageLogger_$logger";
  private static final String LOGGER = "org/hibernate/query/QueryLogging_$logger";

  /** Null outside a query. Within one, true from the warning until its statement is sent. */
  private static final ThreadLocal<Boolean> WARNED = new ThreadLocal<>();

  HibernatePaging() {
    super("Hibernate", TRANSLATOR, QUERIES, SESSION, OLD_LOGGER, LOGGER);
    supports("hibernate-core", "5", "7");
  }

  @Override
  void declare() {
    patch(TRANSLATOR, "list(").around(HibernatePaging::beginAnew);
    for (String query : List.of("QuerySqmImpl", "SqmQueryImpl", "SqmSelectionQueryImpl")) {
      patch(QUERIES + query, "doList(").around(HibernatePaging::beginAnew);
    }
    // A flush may send statements between the warning and the query.
    patch(SESSION, "autoFlushIfRequired(").around(HibernatePaging::beginAnew);
    for (String logger : List.of(OLD_LOGGER, LOGGER)) {
      patch(logger, "firstOrMaxResultsSpecifiedWithCollectionFetch(").onEntry(call -> {
        if (WARNED.get() != null) WARNED.set(true);
      });
    }
  }

  /** A warning ends with its query, which the query cache may answer with no statement. */
  private static void beginAnew(Patch.Call call) {
    Boolean outer = WARNED.get();
    WARNED.set(false);
    call.scope.onLeave((result, failure) -> WARNED.set(outer));
  }

  /** Whether the query is the one warned of. A pool's test of its connection may come first, and has no join. */
  static boolean claims(Object query) throws ReflectiveOperationException {
    if (!Boolean.TRUE.equals(WARNED.get())) return false;
    String sql = Reflect.text(query, "getNativeSql");
    if (sql == null || !Pattern.compile("(?i)\\bjoin\\b").matcher(sql).find()) return false;
    WARNED.set(false);
    return true;
  }
}
