package pgsleuth;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Applies the patches of {@link Libraries} to classes as they load. */
public final class Transformer implements ClassFileTransformer {
  private static Instrumentation instrumentation;

  /** The list must not be first needed while a class is loading. */
  private final Library[] libraries = Libraries.ALL;

  private Transformer() { }

  public static void install(Instrumentation given) throws Exception {
    instrumentation = given;
    // Transformers that can retransform come last, so JaCoCo still sees each class as it was compiled.
    given.addTransformer(new Transformer(), true);
    Variables.restore();
  }

  /** Starts to patch a dormant library, also in the classes that have loaded already. */
  static void wake(Library library) throws UnmodifiableClassException {
    if (!library.dormant) return;
    synchronized (library) {
      if (!library.dormant) return;
      // Its code must be linked before a class of the JDK can call it.
      library.patchesOf("");
      library.dormant = false;
    }
    List<Class<?>> loaded = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      String name = type.getName().replace('.', '/');
      if (library.covers(name) && !library.patchesOf(name).isEmpty()) loaded.add(type);
    }
    reweave(loaded);
  }

  static void reweave(List<Class<?>> classes) throws UnmodifiableClassException {
    if (!classes.isEmpty()) instrumentation.retransformClasses(classes.toArray(new Class<?>[0]));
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
    if (name == null || loader == null && name.startsWith("pgsleuth/")) return null;
    try {
      byte[] bytes = original;
      for (Library library : libraries) {
        if (library.dormant || !library.covers(name)) continue;
        bytes = apply(library.patchesOf(name), loader, domain, bytes);
      }
      if (loader != null) bytes = apply(Libraries.LISTENERS.patchesOf(name, original), loader, domain, bytes);
      return bytes == original ? null : bytes;
    } catch (Throwable fault) {
      Notes.fault("changing " + name, fault);
      return null;
    }
  }

  /** The patches are of one library and one class. If they do not fit, the class stays as it is. */
  private static byte[] apply(List<Patch> patches, ClassLoader loader, ProtectionDomain domain, byte[] bytes) {
    if (patches.isEmpty()) return bytes;
    Library library = patches.get(0).library;
    CodeSource source = domain == null ? null : domain.getCodeSource();
    String version = source == null ? null : library.unsupportedVersion(String.valueOf(source.getLocation()));
    if (version != null) {
      library.stepAside(library.name + " " + version + " is not known");
      return bytes;
    }
    if (!seesProbe(loader)) {
      String hider = loader == null ? "of the JDK" : loader.getClass().getName();
      library.stepAside("the class loader " + hider + " hides the hook from " + library.name);
      return bytes;
    }
    Set<Patch> applied = new HashSet<>();
    byte[] woven = Weaver.weave(bytes, patches, applied);
    for (Patch patch : patches) {
      if (patch.neededFor == null || applied.contains(patch)) continue;
      library.stepAside("this version of " + library.name + " is not known, so the hook misses " + patch.neededFor);
      return bytes;
    }
    return woven;
  }

  private static boolean seesProbe(ClassLoader loader) {
    try {
      return Class.forName(Probe.class.getName(), false, loader) == Probe.class;
    } catch (ClassNotFoundException hidden) {
      return false;
    }
  }
}
