package pgsleuth;

import static pgsleuth.Reflect.get;
import static pgsleuth.Reflect.is;
import static pgsleuth.Reflect.isA;
import static pgsleuth.Reflect.list;
import static pgsleuth.Reflect.text;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Reads the boot model, org.hibernate.mapping, which has changed far less from 5 to 7 than the runtime model has. */
final class HibernateMapping {
  private final Object metadata;
  private final Object entity;
  private final Map<String, Json> models;
  private final Map<String, String> fields = new LinkedHashMap<>();
  private final List<Json> associations = new ArrayList<>();

  private HibernateMapping(Object metadata, Object entity, Map<String, Json> models) {
    this.metadata = metadata;
    this.entity = entity;
    this.models = models;
  }

  static Map<String, Json> read(Object metadata) throws ReflectiveOperationException {
    Map<String, Json> models = new LinkedHashMap<>();
    for (Object entity : list(metadata, "getEntityBindings")) {
      try {
        new HibernateMapping(metadata, entity, models).addEntity();
      } catch (ReflectiveOperationException | RuntimeException fault) {
        // Half a model would mislead a cure, but the others still serve.
        models.remove(nameOf(entity));
        Notes.fault("reading the mapping of " + nameOf(entity), fault);
      }
    }
    return models;
  }

  private void addEntity() throws ReflectiveOperationException {
    Object id = get(entity, "getIdentifierProperty");
    addValue(id == null ? "" : text(id, "getName"), get(entity, "getIdentifier"));
    for (Object property : list(entity, "getPropertyClosure", "getPropertyClosureIterator")) addProperty("", property);

    Json model = model(nameOf(entity), get(entity, "getTable"), fields).put("associations", associations);
    model.put("parent", nameOf(get(entity, "getSuperclass")));
    Class<?> type = (Class<?>) get(entity, "getMappedClass");
    if (type != null) model.put("file", ClassInfo.of(type).file()).put("line", ClassInfo.of(type).declarationLine());
  }

  private Json model(String name, Object table, Map<String, String> attributes) throws ReflectiveOperationException {
    Json byColumn = new Json();
    attributes.forEach(byColumn::put);
    Json model = new Json().put("name", name).put("table", identifier(table, "getName", "isQuoted"));
    model.put("schema", identifier(table, "getSchema", "isSchemaQuoted")).put("fields", byColumn);
    models.put(name, model);
    return model;
  }

  private void addProperty(String path, Object property) throws ReflectiveOperationException {
    if (is(property, "isSynthetic") || is(property, "isBackRef")) return;
    String name = text(property, "getName");
    // An @IdClass puts the entity's own attributes under this name.
    String own = "_identifierMapper".equals(name) ? "" : name;
    addValue(path.isEmpty() ? own : path + "." + own, get(property, "getValue"));
  }

  private void addValue(String path, Object value) throws ReflectiveOperationException {
    if (isA(value, "Component")) {
      for (Object property : list(value, "getProperties", "getPropertyIterator")) addProperty(path, property);
    } else if (isA(value, "Collection")) {
      associations.add(collection(path, value));
    } else if (isA(value, "ToOne") || isA(value, "Any")) {
      associations.add(isA(value, "Any") ? any(path, value) : toOne(path, value));
      for (String column : columnsOf(value)) fields.putIfAbsent(column, path);
    } else {
      for (String column : columnsOf(value)) fields.put(column, path);
    }
  }

  private Json toOne(String name, Object value) throws ReflectiveOperationException {
    Object target = targetOf(value);
    Json association = association(name, "to-one", value).put("target", nameOf(target));
    List<String> referenced = referencedColumns(target, value);
    if (isA(value, "OneToOne")) {
      // It has no column. Either the two share a key, or the other side refers to this one.
      Object owning = referencedValue(target, value);
      List<String> own = isA(owning, "ManyToOne") ? referencedColumns(entity, owning) : keyOf(entity);
      return association.put("columns", own).put("targetColumns", referenced);
    }
    association.put("targetColumns", referenced);
    for (Object join : list(entity, "getJoinClosure", "getJoinClosureIterator")) {
      if (get(join, "getTable") != get(value, "getTable")) continue;
      return association.put("columns", keyOf(entity)).put("through", through(join, get(join, "getTable"), value));
    }
    return association.put("columns", columnsOf(value));
  }

  private static Json any(String name, Object value) throws ReflectiveOperationException {
    List<String> columns = columnsOf(value);
    Json association = association(name, "generic", value).put("targetColumns", List.of());
    if (columns.isEmpty()) return association.put("columns", columns);
    return association.put("typeColumn", columns.get(0)).put("columns", columns.subList(1, columns.size()));
  }

  private Json collection(String name, Object value) throws ReflectiveOperationException {
    Object element = get(value, "getElement");
    Object table = get(value, "getCollectionTable");
    boolean linked = isA(element, "ManyToOne");
    Json association = association(name, linked ? "many-to-many" : "to-many", value);
    association.put("columns", referencedColumns(entity, value));
    association.flag("bag", isA(value, "Bag") || isA(value, "IdentifierBag")).flag("scoped", isScoped(value));
    if (linked) {
      association.put("target", nameOf(targetOf(element))).put("through", through(value, table, element));
      return association.put("targetColumns", referencedColumns(targetOf(element), element));
    }
    association.put("targetColumns", columnsOf(get(value, "getKey")));
    if (isA(element, "OneToMany")) return association.put("target", nameOf(targetOf(element)));
    // An @ElementCollection has a table but no entity, so its model is named for the attribute.
    String role = nameOf(entity) + "." + name;
    model(role, table, Map.of()).put("associations", List.of());
    return association.put("target", role);
  }

  private static Json association(String name, String kind, Object value) throws ReflectiveOperationException {
    return new Json().put("name", name).put("kind", kind).flag("eager", !is(value, "isLazy"));
  }

  private static Json through(Object keyed, Object table, Object toTarget) throws ReflectiveOperationException {
    Json through = new Json().put("table", identifier(table, "getName", "isQuoted"));
    return through.put("columns", columnsOf(get(keyed, "getKey"))).put("targetColumns", columnsOf(toTarget));
  }

  private static boolean isScoped(Object collection) throws ReflectiveOperationException {
    for (String getter : List.of("getWhere", "getOrderBy", "getManyToManyWhere", "getManyToManyOrdering")) {
      String clause = text(collection, getter);
      if (clause != null && !clause.isEmpty()) return true;
    }
    return false;
  }

  private Object targetOf(Object value) throws ReflectiveOperationException {
    return get(metadata, "getEntityBinding", text(value, "getReferencedEntityName"));
  }

  /** What the value refers to in that entity, or null for its primary key. */
  private static Object referencedValue(Object owner, Object value) throws ReflectiveOperationException {
    String property = text(value, "getReferencedPropertyName");
    return property == null ? null : get(get(owner, "getRecursiveProperty", property), "getValue");
  }

  private static List<String> referencedColumns(Object owner, Object value) throws ReflectiveOperationException {
    List<String> columns = columnsOf(referencedValue(owner, value));
    return columns.isEmpty() ? keyOf(owner) : columns;
  }

  private static List<String> keyOf(Object owner) throws ReflectiveOperationException {
    return columnsOf(get(owner, "getKey"));
  }

  static List<String> columnsOf(Object value) throws ReflectiveOperationException {
    List<String> names = new ArrayList<>();
    for (Object column : list(value, "getSelectables", "getColumnIterator")) {
      if (isA(column, "Column")) names.add(identifier(column, "getName", "isQuoted"));
    }
    return names;
  }

  /** Postgres folds a name that is not quoted. */
  static String identifier(Object named, String getter, String quoted) throws ReflectiveOperationException {
    String name = text(named, getter);
    return name == null || is(named, quoted) ? name : name.toLowerCase(Locale.ROOT);
  }

  private static String nameOf(Object persistentClass) throws ReflectiveOperationException {
    String name = text(persistentClass, "getJpaEntityName");
    return name == null ? text(persistentClass, "getEntityName") : name;
  }
}
