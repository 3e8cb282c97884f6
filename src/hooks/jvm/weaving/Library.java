package pgsleuth;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * What the hook changes in one library. To add a library, extend this class and list it in {@link Libraries}. Every JVM
 * runs the constructor, which only names packages and versions. The patches are declared when the library first loads.
 */
abstract class Library {
  /** What users call it. */
  final String name;
  /** True while its classes are left alone, which ends with {@link Transformer#wake}. */
  volatile boolean dormant;

  private final String[] packages;
  private final List<Versions> versions = new ArrayList<>();
  private final Map<String, List<Patch>> byClass = new ConcurrentHashMap<>();
  private boolean declared;

  /** Each of {@code packages} is the start of a class's name, with slashes. */
  Library(String name, String... packages) {
    this.name = name;
    this.packages = packages;
  }

  /** Calls {@link #patch} for each method to change. */
  abstract void declare();

  /** Both bounds are included, so a newest version of "6" allows 6.2.1. */
  final void supports(String artifact, String oldest, String newest) {
    versions.add(new Versions(artifact, oldest, newest));
  }

  /** {@code method} is the start of a method's name and descriptor. */
  final Patch patch(String className, String method) {
    Patch patch = new Patch(this, className, method);
    byClass.putIfAbsent(className, new CopyOnWriteArrayList<>());
    byClass.get(className).add(patch);
    return patch;
  }

  /** Overridden by a library that also changes classes of the app. */
  boolean covers(String className) {
    for (String prefix : packages) {
      if (className.startsWith(prefix)) return true;
    }
    return false;
  }

  final List<Patch> patchesOf(String className) {
    synchronized (this) {
      if (!declared) declare();
      declared = true;
    }
    return byClass.getOrDefault(className, List.of());
  }

  /** The version in a jar's location, if the hook does not support it. A renamed or merged jar has none. */
  final String unsupportedVersion(String location) {
    for (Versions range : versions) {
      String version = range.versionIn(location);
      if (version != null && !range.includes(version)) return version;
    }
    return null;
  }

  /** A process that never connects to Postgres, such as a build tool, loses nothing and so reports nothing. */
  void stepAside(String why) {
    Notes.onceConnected(why);
  }
}
