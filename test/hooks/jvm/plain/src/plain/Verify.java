package plain;

import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.jar.JarFile;

/** Weaves many methods of a jar in every way, and has the JVM verify the result. Prints how many classes passed. */
public final class Verify extends ClassLoader {
  private final Map<String, byte[]> classes = new HashMap<>();

  public static void main(String[] args) throws Exception {
    Class<?> site = Class.forName("pgsleuth.Site");
    Method weave = Class.forName("pgsleuth.Weaver").getDeclaredMethod("weave", byte[].class, site);
    weave.setAccessible(true);
    var constructor = site.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    var callee = site.getDeclaredField("callee");
    callee.setAccessible(true);

    for (Object moment : Class.forName("pgsleuth.Site$Moment").getEnumConstants()) {
      var loader = new Verify();
      try (var jar = new JarFile(args[0])) {
        for (var entry : jar.stream().filter(each -> each.getName().matches("org/.*\\.class")).toList()) {
          byte[] bytes = jar.getInputStream(entry).readAllBytes();
          // Constructors are left out: `this` is not ready on entry.
          for (String start : "execute get parse read set to".split(" ")) {
            Object everywhere = constructor.newInstance(0, null, moment, start);
            callee.set(everywhere, "get");
            bytes = (byte[]) weave.invoke(null, bytes, everywhere);
          }
          loader.classes.put(entry.getName().replace(".class", "").replace('/', '.'), bytes);
        }
      }
      System.out.println(loader.classes.keySet().stream().filter(loader::verifies).count());
    }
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
