package pgsleuth;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Reaches libraries by name, since the hook is compiled against none and serves many versions of each. */
final class Reflect {
  private static final ClassValue<Map<String, Optional<Method>>> METHODS = new ClassValue<>() {
    @Override
    protected Map<String, Optional<Method>> computeValue(Class<?> type) {
      return new ConcurrentHashMap<>();
    }
  };
  private static final ClassValue<Map<String, Field>> FIELDS = new ClassValue<>() {
    @Override
    protected Map<String, Field> computeValue(Class<?> type) {
      return new ConcurrentHashMap<>();
    }
  };

  private Reflect() { }

  /** The public method of that name, or null. A name is always asked for with the same parameters. */
  static Method method(Class<?> type, String name, Class<?>... parameters) {
    Map<String, Optional<Method>> known = METHODS.get(type);
    Optional<Method> found = known.get(name);
    if (found == null) {
      try {
        Method method = type.getMethod(name, parameters);
        if (!method.trySetAccessible()) {
          Transformer.open(method.getDeclaringClass());
          method.setAccessible(true);
        }
        found = Optional.of(method);
      } catch (NoSuchMethodException absent) {
        found = Optional.empty();
      }
      known.put(name, found);
    }
    return found.orElse(null);
  }

  /** Null if there is no target, or it has no such method. */
  static Object get(Object target, String name) throws ReflectiveOperationException {
    Method method = target == null ? null : method(target.getClass(), name);
    return method == null ? null : method.invoke(target);
  }

  static Object get(Object target, String name, String argument) throws ReflectiveOperationException {
    Method method = target == null ? null : method(target.getClass(), name, String.class);
    return method == null ? null : method.invoke(target, argument);
  }

  static String text(Object target, String name) throws ReflectiveOperationException {
    Object value = get(target, name);
    return value == null ? null : value.toString();
  }

  /** Zero if there is no such number. */
  static int number(Object target, String name) throws ReflectiveOperationException {
    Object value = get(target, name);
    return value instanceof Number ? ((Number) value).intValue() : 0;
  }

  static boolean is(Object target, String name) throws ReflectiveOperationException {
    return Boolean.TRUE.equals(get(target, name));
  }

  /** The items of the first of these getters that the target has, whether it gives a collection or an iterator. */
  static List<Object> list(Object target, String... names) throws ReflectiveOperationException {
    List<Object> items = new ArrayList<>();
    for (String name : names) {
      Object value = get(target, name);
      if (value == null) continue;
      Iterator<?> each = value instanceof Iterable ? ((Iterable<?>) value).iterator() : (Iterator<?>) value;
      while (each.hasNext()) items.add(each.next());
      break;
    }
    return items;
  }

  static Object field(Object target, String name) throws ReflectiveOperationException {
    Map<String, Field> known = FIELDS.get(target.getClass());
    Field field = known.get(name);
    if (field == null) {
      field = findField(target.getClass(), name);
      known.put(name, field);
    }
    return field.get(target);
  }

  static Field findField(Class<?> owner, String name) throws NoSuchFieldException {
    for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (!field.getName().equals(name)) continue;
        Transformer.open(type);
        field.setAccessible(true);
        return field;
      }
    }
    throw new NoSuchFieldException(name);
  }

  /** Whether the target's class, or one that it extends, has this name after its package. */
  static boolean isA(Object target, String simpleName) {
    String ending = "." + simpleName;
    for (Class<?> type = target == null ? null : target.getClass(); type != null; type = type.getSuperclass()) {
      if (type.getName().endsWith(ending)) return true;
    }
    return false;
  }
}
