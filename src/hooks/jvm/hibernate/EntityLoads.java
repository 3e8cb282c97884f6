package pgsleuth;

import static pgsleuth.Reflect.get;
import static pgsleuth.Reflect.is;
import static pgsleuth.Reflect.isA;
import static pgsleuth.Reflect.list;
import static pgsleuth.Reflect.number;
import static pgsleuth.Reflect.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** How a fresh session would load one entity class and its associations. Only a test process reads this. */
final class EntityLoads {
  static final class Association {
    /** The attributes that lead to it, which are several within an embedded value. */
    List<String> path;
    boolean isCollection;
    boolean eager;
    /** The table of a collection's rows, or of a to-one's target. */
    String table;
    /** The entity class that it leads to, or null. */
    Class<?> target;
    /** The query for one owner's lazy collection. It is null if a batch, a subselect or a cache would serve several. */
    String sql;

    /** Reads fields, so that none of the app's code runs. */
    Object valueIn(Object entity) throws ReflectiveOperationException {
      Object value = entity;
      try {
        for (int i = 0; i < path.size() && value != null; i++) value = Reflect.field(value, path.get(i));
        return value;
      } catch (NoSuchFieldException namedOtherwise) {
        return null;
      }
    }
  }

  private static final Map<Class<?>, EntityLoads> BY_CLASS = new ConcurrentHashMap<>();

  final Class<?> type;
  final String table;
  final String idName;
  /** The query for one id, or null if the second-level cache may answer. */
  final String sql;
  /** True if its proxies are loaded many at once. */
  final boolean batched;
  final List<Association> associations = new ArrayList<>();

  private EntityLoads(Object metadata, Object options, Object entity) throws ReflectiveOperationException {
    Object root = get(entity, "getRootClass");
    type = (Class<?>) get(entity, "getMappedClass");
    table = nameOf(get(root, "getTable"));
    idName = text(get(entity, "getIdentifierProperty"), "getName");
    sql = isCached(root, options) ? null : query(get(root, "getTable"), get(root, "getKey"));
    batched = isBatched(root, options) || isBatched(entity, options);
    for (Object property : list(entity, "getPropertyClosure", "getPropertyClosureIterator")) {
      add(metadata, options, List.of(), property);
    }
  }

  static void read(Object metadata, Object sessionFactory) throws ReflectiveOperationException {
    Object options = get(sessionFactory, "getSessionFactoryOptions");
    for (Object entity : list(metadata, "getEntityBindings")) {
      if (get(entity, "getMappedClass") == null) continue;
      EntityLoads loads = new EntityLoads(metadata, options, entity);
      BY_CLASS.put(loads.type, loads);
    }
  }

  /** Null for a class that is no entity's. */
  static EntityLoads of(Class<?> type) {
    return type == null ? null : BY_CLASS.get(type);
  }

  static Iterable<EntityLoads> all() {
    return BY_CLASS.values();
  }

  private void add(Object metadata, Object options, List<String> outer, Object property)
      throws ReflectiveOperationException {
    if (is(property, "isSynthetic") || is(property, "isBackRef")) return;
    List<String> path = new ArrayList<>(outer);
    path.add(text(property, "getName"));
    Object value = get(property, "getValue");
    if (isA(value, "Component")) {
      for (Object part : list(value, "getProperties", "getPropertyIterator")) add(metadata, options, path, part);
    }
    if (!isA(value, "Collection") && !isA(value, "ToOne")) return;
    Association association = new Association();
    association.path = path;
    association.isCollection = isA(value, "Collection");
    // Hibernate cannot make a proxy for a to-one that is not by primary key, so it loads that at once.
    boolean byOtherKey = !association.isCollection && text(value, "getReferencedPropertyName") != null;
    association.eager = !is(value, "isLazy") || byOtherKey;
    String targetName = text(association.isCollection ? get(value, "getElement") : value, "getReferencedEntityName");
    Object target = targetName == null ? null : get(metadata, "getEntityBinding", targetName);
    association.target = (Class<?>) get(target, "getMappedClass");
    Object rows = association.isCollection ? get(value, "getCollectionTable") : get(target, "getRootTable");
    association.table = nameOf(rows);
    boolean together = isBatched(value, options) || isCached(value, options) || is(value, "isSubselectLoadable")
        || is(options, "isSubselectFetchEnabled");
    boolean oneByOne = association.isCollection && !association.eager && !together;
    association.sql = oneByOne ? query(rows, get(value, "getKey")) : null;
    associations.add(association);
  }

  private static boolean isBatched(Object mapped, Object options) throws ReflectiveOperationException {
    return number(mapped, "getBatchSize") > 1 || number(options, "getDefaultBatchFetchSize") > 1;
  }

  private static boolean isCached(Object mapped, Object options) throws ReflectiveOperationException {
    return is(options, "isSecondLevelCacheEnabled") && get(mapped, "getCacheConcurrencyStrategy") != null;
  }

  private static String nameOf(Object table) throws ReflectiveOperationException {
    return HibernateMapping.identifier(table, "getName", "isQuoted");
  }

  /** A key of several columns is compared as a row, since a load has one parameter. */
  private static String query(Object table, Object key) throws ReflectiveOperationException {
    List<String> columns = HibernateMapping.columnsOf(key);
    columns.replaceAll(EntityLoads::quoted);
    String schema = HibernateMapping.identifier(table, "getSchema", "isSchemaQuoted");
    String from = (schema == null ? "" : quoted(schema) + ".") + quoted(String.valueOf(nameOf(table)));
    String compared = columns.size() == 1 ? columns.get(0) : "(" + String.join(", ", columns) + ")";
    return "select * from " + from + " where " + compared + " = $1";
  }

  private static String quoted(String name) {
    return "\"" + name.replace("\"", "\"\"") + "\"";
  }
}
