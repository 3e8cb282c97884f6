package pgsleuth;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import pgsleuth.EntityLoads.Association;

/**
 * The Hibernate session of a test that runs in one transaction. It still holds the fixtures, and so answers from memory
 * where the app would send a query. This class follows a {@link FreshSession} beside it, and reports those queries. It
 * only reads, and only the test's own thread uses it.
 */
final class TestSession {
  private static final ThreadLocal<TestSession> CURRENT = new ThreadLocal<>();
  private static final Pattern TEST_SOURCE = Pattern.compile("[/\\\\]src[/\\\\]\\w*[tT]est\\w*[/\\\\]");
  private static final Object FIXTURE = "fixture";
  /** Entries keep their entities in memory, even if the test clears its session to save that. */
  private static final int MOST_ENTITIES = 20_000;

  /** An entity in the real session. */
  private static final class Entry {
    private Object entity;
    private EntityLoads mapping;
    private Object persistenceContext;
    /** The call in which it was saved or loaded. */
    private Object call;
    private boolean byTest;
    private int key;
  }

  private final TestRun test = TestRun.of(Scope.current());
  private final Map<Object, Entry> entries = new IdentityHashMap<>();
  private final List<Map.Entry<Context, Json>> unsent = new ArrayList<>();
  /** A unit must not end before the proxy has its loads, which go with the next statement. */
  private final List<Unit> heldUnits = new ArrayList<>();
  private FreshSession fresh = new FreshSession(FIXTURE);
  /** The entities and collections whose first use in this call has been dealt with. */
  private final Set<Object> used = Collections.newSetFromMap(new IdentityHashMap<>());
  private boolean blind;

  private TestSession() { }

  /** Null outside a test's transaction. */
  static TestSession current() {
    return CURRENT.get();
  }

  static void begin() throws Exception {
    end();
    if (!EntityLoads.all().iterator().hasNext()) return;
    Transformer.wake(Libraries.SESSIONS);
    Libraries.SESSIONS.watch(EntityLoads.all());
    CURRENT.set(new TestSession());
  }

  static void end() {
    TestSession session = CURRENT.get();
    if (session == null) return;
    CURRENT.remove();
    if (!session.unsent.isEmpty()) session.noteBlind();
    session.heldUnits.forEach(Unit::release);
  }

  void added(Object entity, Object persistenceContext) throws Exception {
    EntityLoads mapping = EntityLoads.of(entity.getClass());
    if (mapping == null || entries.containsKey(entity)) return;
    if (entries.size() >= MOST_ENTITIES) {
      noteBlind();
      return;
    }
    Entry entry = new Entry();
    entry.entity = entity;
    entry.mapping = mapping;
    entry.persistenceContext = persistenceContext;
    entry.call = currentCall();
    entry.byTest = entry.call == FIXTURE || Scope.current().unit == null && isTestCode(new Context().path.innermost);
    entry.key = entries.size();
    entries.put(entity, entry);
  }

  /** Hibernate may put off a fixture's insert until the app's first query. It is set-up all the same. */
  void writing(Object entity, Scope scope) {
    Entry entry = entries.get(entity);
    if (entry == null || !entry.byTest) return;
    scope.switchTo(null);
    Fixture.begin(scope);
  }

  /** Returns whether there were any. The connection must be between two messages. */
  boolean sendLoads(Object executor) throws ReflectiveOperationException {
    Link link = Link.of(executor);
    if (unsent.isEmpty() || !link.isMarked(executor)) return false;
    for (Map.Entry<Context, Json> load : unsent) link.announceLoad(load.getKey(), load.getValue());
    unsent.clear();
    return true;
  }

  /** {@code sql} is null for a batch. */
  void beforeStatement(Object executor, String sql) throws Exception {
    sendLoads(executor);
    if (sql == null || !sql.contains("select") && !sql.contains("SELECT") || currentCall() == FIXTURE) return;
    List<String> selected = fresh.queried(sql);
    if (hidesEagerLoads(selected) && !isTestCode(new Context().path.innermost)) noteBlind();
  }

  /** A fresh session would follow the query with one more for each row's eager association. Its rows are not known. */
  private boolean hidesEagerLoads(List<String> selected) throws ReflectiveOperationException {
    int rows = 0;
    for (Entry entry : entries.values()) {
      if (!selected.contains(entry.mapping.table) || !isLeftOver(entry)) continue;
      for (Association association : entry.mapping.associations) {
        if (!association.eager || fresh.fetchedTogether(entry.mapping.table, association.table)) continue;
        if (association.valueIn(entry.entity) == null) continue;
        if (++rows > 1) return true;
        break;
      }
    }
    return false;
  }

  void found(Object entity, Object[] arguments) throws Exception {
    Entry entry = entries.get(entity);
    if (entry == null || currentCall() == FIXTURE) return;
    fresh.holdsAll |= Arrays.stream(arguments).anyMatch(TestSession::isEntityGraph);
    if (isLeftOver(entry) && !fresh.holds(entity, entry.mapping)) report(new Context(), entry.mapping.sql, entry);
    fresh.add(entity);
  }

  /** A fresh session would have a proxy in the entity's place, if it came to it through a to-one association. */
  void entityUsed(Object entity) throws Exception {
    Entry entry = entries.get(entity);
    Context context = entry == null ? null : firstUse(entity);
    if (context == null || !isLeftOver(entry) || fresh.holds(entity, entry.mapping)) return;
    for (Entry owner : entries.values()) {
      if (!fresh.holds(owner.entity, owner.mapping) || associationTo(entity, owner) == null) continue;
      if (!entry.mapping.batched && !fresh.holdsAll) report(context, entry.mapping.sql, entry);
      fresh.add(entity);
      return;
    }
  }

  void collectionRead(Object collection) throws Exception {
    Context context = firstUse(collection);
    // A collection that is not loaded yet sends its own query.
    if (context == null || !Reflect.is(collection, "wasInitialized")) return;
    // Hibernate tells a new collection its owner only at the first flush.
    Entry known = entries.get(Reflect.get(collection, "getOwner"));
    for (Entry owner : known == null ? entries.values() : List.of(known)) {
      Association association = associationTo(collection, owner);
      if (association == null) continue;
      if (!isLeftOver(owner) || !fresh.holds(owner.entity, owner.mapping)) return;
      boolean fetched = fresh.holdsAll || fresh.fetchedTogether(owner.mapping.table, association.table);
      if (!fetched) report(context, association.sql, owner);
      Collection<?> items = collection instanceof Map ? ((Map<?, ?>) collection).values() : (Collection<?>) collection;
      for (Object item : items) fresh.add(item);
      return;
    }
  }

  /** The context of the call's first use of an entity or collection. Null for a later use, or Hibernate's own. */
  private Context firstUse(Object target) throws Exception {
    if (currentCall() == FIXTURE || used.contains(target)) return null;
    Context context = new Context();
    if (context.path.withinHibernate) return null;
    used.add(target);
    return context;
  }

  private static Association associationTo(Object value, Entry owner) throws ReflectiveOperationException {
    for (Association association : owner.mapping.associations) {
      if (association.valueIn(owner.entity) == value) return association;
    }
    return null;
  }

  /** Whether the real session has the entity from before this call. */
  private boolean isLeftOver(Entry entry) throws ReflectiveOperationException {
    if (entry.call.equals(fresh.call)) return false;
    Object context = entry.persistenceContext;
    return Reflect.method(context.getClass(), "getEntry", Object.class).invoke(context, entry.entity) != null;
  }

  private void report(Context context, String sql, Entry keyed) {
    if (sql == null) return;
    unsent.add(Map.entry(context, new Json().put("sql", sql).put("key", keyed.key)));
    if (context.unit != null && !heldUnits.contains(context.unit)) heldUnits.add(context.unit.hold());
  }

  /** The unit, or else the lines of the test that are calling the app. Each such call gets a fresh session. */
  private Object currentCall() throws Exception {
    Scope scope = Scope.current();
    if (Fixture.isRunningIn(scope)) return FIXTURE;
    Object call = scope.unit == null ? testLines(CallPaths.current(scope).frames) : scope.unit;
    if (!call.equals(fresh.call)) {
      fresh = new FreshSession(call);
      used.clear();
    }
    return call;
  }

  private List<Long> testLines(List<Frame> frames) {
    List<Long> lines = new ArrayList<>();
    for (Frame frame : frames) {
      if (isTestCode(frame)) lines.add(frame.hash());
    }
    return lines;
  }

  private boolean isTestCode(Frame frame) {
    return frame != null && (test != null && frame.file.equals(test.file()) || TEST_SOURCE.matcher(frame.file).find());
  }

  /** JPA takes a graph as a hint, and from version 3.2 also in place of the class. */
  private static boolean isEntityGraph(Object argument) {
    if (!(argument instanceof Map)) return Reflect.isA(argument, "RootGraphImpl");
    return ((Map<?, ?>) argument).keySet().stream().anyMatch(hint -> String.valueOf(hint).endsWith("graph"));
  }

  private void noteBlind() {
    if (test != null && !blind) Notes.add("blind-test", test.name);
    blind = true;
  }
}
