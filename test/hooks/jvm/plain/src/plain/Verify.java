package plain;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;

/** Weaves many methods of a jar in all ways at once, and has the JVM verify them. Prints how many classes passed. */
public final class Verify extends ClassLoader {
  private final Map<String, byte[]> classes = new HashMap<>();

  public static void main(String[] args) throws Exception {
    Method weave = Class.forName("pgsleuth.Weaver").getDeclaredMethod("weave", byte[].class, List.class, Set.class);
    weave.setAccessible(true);
    List<Object> patches = new ArrayList<>();
    for (Object moment : Class.forName("pgsleuth.Patch$Moment").getEnumConstants()) {
      // Constructors are left out, since `this` is not ready on entry. To replace an argument, there must be one.
      String starts = "ARGUMENT".equals(moment.toString()) ? "equals(L write([ run(L" : "execute get parse read run to";
      for (String start : starts.split(" ")) patches.add(patch(moment, start));
    }

    var loader = new Verify();
    Set<Object> applied = new HashSet<>();
    try (var jar = new JarFile(args[0])) {
      for (var entry : Collections.list(jar.entries())) {
        if (!entry.getName().matches(args[1] + ".*\\.class")) continue;
        byte[] woven = (byte[]) weave.invoke(null, jar.getInputStream(entry).readAllBytes(), patches, applied);
        loader.classes.put(entry.getName().replace(".class", "").replace('/', '.'), woven);
      }
    }
    System.out.println(loader.classes.keySet().stream().filter(loader::verifies).count() + " " + applied.size());
  }

  private static Object patch(Object moment, String start) throws ReflectiveOperationException {
    var constructor = Class.forName("pgsleuth.Patch").getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    Object patch = constructor.newInstance(null, "", start);
    set(patch, "moment", moment);
    if ("AFTER_CALL".equals(moment.toString())) set(patch, "callee", "get");
    if (moment.toString().matches("INSTEAD|ARGUMENT")) {
      Class<?>[] answer = {Class.forName("pgsleuth.Patch$Answer")};
      set(patch, "answer", Proxy.newProxyInstance(null, answer, (self, method, arguments) -> null));
    }
    return patch;
  }

  private static void set(Object target, String name, Object value) throws ReflectiveOperationException {
    Field field = target.getClass().getDeclaredField(name);
    field.setAccessible(true);
    field.set(target, value);
  }

  private boolean verifies(String name) {
    try {
      // Reflection links the class, which verifies it, and runs none of it.
      loadClass(name).getDeclaredMethods();
      return true;
    } catch (ClassNotFoundException | NoClassDefFoundError optionalLibrary) {
      return false;
    }
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] bytes = classes.get(name);
    if (bytes == null) throw new ClassNotFoundException(name);
    return defineClass(name, bytes, 0, bytes.length);
  }
}
