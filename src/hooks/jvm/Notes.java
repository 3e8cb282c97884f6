package pgsleuth;

import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;

/** Tells `check` what no connection can: that one went unseen, or that the hook could not work. */
final class Notes {
  private static final int MOST = 10000;
  private static final Set<String> WRITTEN = new HashSet<>();
  private static final Set<String> WAITING = new LinkedHashSet<>();
  private static boolean connected;

  private Notes() { }

  /** Steps aside, but says so only if this process connects to Postgres. */
  static synchronized void onceConnected(String detail) {
    if (connected) steppedAside(detail);
    else WAITING.add(detail);
  }

  static synchronized void connected() {
    connected = true;
    for (String detail : WAITING) steppedAside(detail);
    WAITING.clear();
  }

  static void steppedAside(String detail) {
    add("stepped-aside", detail);
  }

  /** Names only the fault's class, since its message could hold a value. */
  static void fault(String doing, Throwable fault) {
    Throwable cause = fault.getCause() == null ? fault : fault.getCause();
    steppedAside(doing + " failed with " + cause.getClass().getName());
  }

  static void add(String kind, String detail) {
    add(kind, detail, null);
  }

  static synchronized void add(String kind, String detail, String server) {
    try {
      String path = System.getenv("PGSLEUTH_HOOK_NOTES");
      Json note = new Json().put("runtime", "jvm").put("kind", kind).put("detail", detail).put("server", server);
      String line = note + "\n";
      // A build daemon serves many runs, each with its own file.
      if (path == null || WRITTEN.size() >= MOST || !WRITTEN.add(path + line)) return;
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
