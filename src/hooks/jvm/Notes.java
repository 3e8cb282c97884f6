package pgsleuth;

import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Set;

/** Tells `check` what no connection can: that one went unseen, or that the hook could not work. */
final class Notes {
  private static final int MOST = 100;
  private static final Set<String> WRITTEN = new HashSet<>();

  private Notes() { }

  static void steppedAside(String detail) {
    add("stepped-aside", detail);
  }

  /** Names only the fault's class, since its message could hold a value. */
  static void fault(String doing, Throwable fault) {
    Throwable cause = fault.getCause() == null ? fault : fault.getCause();
    steppedAside(doing + " failed with " + cause.getClass().getName());
  }

  static synchronized void add(String kind, String detail) {
    try {
      String path = System.getenv("PGSLEUTH_HOOK_NOTES");
      String line = new Json().put("runtime", "jvm").put("kind", kind).put("detail", detail) + "\n";
      if (path == null || WRITTEN.size() >= MOST || !WRITTEN.add(line)) return;
      OutputStream file = new FileOutputStream(path, true);
      try {
        file.write(line.getBytes("UTF-8"));
      } finally {
        file.close();
      }
    } catch (Throwable ignored) {
      // There is nobody left to tell.
    }
  }
}
