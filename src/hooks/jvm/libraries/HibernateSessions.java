package pgsleuth;

import java.lang.instrument.UnmodifiableClassException;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Shows a {@link TestSession} what Hibernate answers from memory. It is dormant until a test has a transaction. */
final class HibernateSessions extends Library {
  private static final String HIBERNATE = "org/hibernate/";

  private final Set<String> entityClasses = ConcurrentHashMap.newKeySet();

  private interface Observer {
    void tell(TestSession session, Patch.Call call) throws Exception;
  }

  HibernateSessions() {
    super("Hibernate", HIBERNATE);
    supports("hibernate-core", "5", "7");
    dormant = true;
  }

  @Override
  void declare() {
    String purpose = "the loads in a test's transaction";
    patch(HIBERNATE + "engine/internal/StatefulPersistenceContext", "addEntry(").neededFor(purpose)
        .onEntry(inSession((session, call) -> session.added(call.arguments[0], call.self)));
    for (String folder : List.of("internal", "spi")) {
      patch(HIBERNATE + "collection/" + folder + "/AbstractPersistentCollection", "read").neededFor(purpose)
          .onEntry(inSession((session, call) -> session.collectionRead(call.self)));
    }
    for (String finder : List.of("find(", "get(Ljava/lang/Class;")) {
      patch(HIBERNATE + "internal/SessionImpl", finder).around(inSession((session, call) ->
          call.scope.onLeave((entity, failure) -> session.found(entity, call.arguments))));
    }
    patch(HIBERNATE + "action/internal/EntityInsertAction", "execute()")
        .around(inSession((session, call) -> session.writing(Reflect.get(call.self, "getInstance"), call.scope)));
    patch(HIBERNATE + "action/internal/CollectionRecreateAction", "execute()").around(inSession((session, call) ->
        session.writing(Reflect.get(Reflect.field(call.self, "collection"), "getOwner"), call.scope)));
  }

  @Override
  boolean covers(String className) {
    return super.covers(className) || entityClasses.contains(className);
  }

  /** Patches the methods at which a proxy of an entity would load it: all that it can override, but the id's getter. */
  void watch(Iterable<EntityLoads> entities) throws UnmodifiableClassException {
    List<Class<?>> added = new ArrayList<>();
    for (EntityLoads entity : entities) {
      for (Class<?> type = entity.type; type.getClassLoader() != null; type = type.getSuperclass()) {
        String name = type.getName().replace('.', '/');
        if (!entityClasses.add(name)) continue;
        added.add(type);
        patch(name, "").where((access, method) -> loadsProxy(access, method, entity))
            .onEntry(inSession((session, call) -> session.entityUsed(call.self)));
      }
    }
    Transformer.reweave(added);
  }

  private static boolean loadsProxy(int access, String method, EntityLoads entity) {
    if (Modifier.isStatic(access) || Modifier.isPrivate(access)) return false;
    String idGetter = "get" + entity.idName;
    return !method.startsWith("<") && !method.startsWith("$$") && !method.equalsIgnoreCase(idGetter);
  }

  private static Patch.Action inSession(Observer observer) {
    return call -> {
      TestSession session = TestSession.current();
      if (session != null) observer.tell(session, call);
    };
  }
}
