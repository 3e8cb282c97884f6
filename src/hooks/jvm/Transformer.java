package pgsleuth;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;

/** Weaves the {@link Sites} into classes as they load. A JVM that loads none of them pays one lookup for each class. */
public final class Transformer implements ClassFileTransformer {
  private static final AtomicBoolean WEAVES_JDK = new AtomicBoolean();
  private static Instrumentation instrumentation;

  private Transformer() { }

  public static void install(Instrumentation given) {
    instrumentation = given;
    // The table must not be first needed while a class is loading.
    Sites.get(0);
    // Transformers that can retransform come last, so JaCoCo still sees each class as it was compiled.
    given.addTransformer(new Transformer(), true);
  }

  /** The JDK's executors are left alone until there is both a connection to tell and something to carry. */
  static void weaveJdk() throws UnmodifiableClassException {
    if (WEAVES_JDK.get() || WEAVES_JDK.getAndSet(true)) return;
    if (Probe.class.getClassLoader() != null) return;
    Tasks.prepare();
    List<Class<?>> loaded = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getClassLoader() == null && Sites.in(type.getName().replace('.', '/')) != null) loaded.add(type);
    }
    instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
  }

  /** Opens the class's package to the hook, which on the boot class path shares its module with no app. */
  static void open(Class<?> type) {
    // Up to Java 15 a package may seem open already, but print a warning unless it was opened in this way.
    if (!type.getModule().isNamed()) return;
    Module hook = Transformer.class.getModule();
    Map<String, Set<Module>> opens = Map.of(type.getPackageName(), Set.of(hook));
    instrumentation.redefineModule(type.getModule(), Set.of(), Map.of(), opens, Set.of(), Map.of());
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> loaded, ProtectionDomain domain, byte[] original) {
    List<Site> sites = Sites.in(name);
    if (sites == null || name.startsWith("java/") && !WEAVES_JDK.get()) return null;
    try {
      if (!seesProbe(loader)) {
        Notes.steppedAside("the class loader " + loader.getClass().getName() + " hides the hook from " + name);
        return null;
      }
      byte[] bytes = original;
      for (Site site : sites) {
        byte[] woven = Weaver.weave(bytes, site);
        if (woven == bytes && site.neededFor != null) {
          Notes.steppedAside("this version of " + site.library + " is not known, so the hook misses " + site.neededFor);
          return null;
        }
        bytes = woven;
      }
      return bytes;
    } catch (Throwable fault) {
      Notes.fault("changing " + name, fault);
      return null;
    }
  }

  private static boolean seesProbe(ClassLoader loader) {
    try {
      return Class.forName(Probe.class.getName(), false, loader) == Probe.class;
    } catch (ClassNotFoundException hidden) {
      return false;
    }
  }
}
