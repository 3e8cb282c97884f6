package pgsleuth;

import java.lang.instrument.Instrumentation;

/** The way in. This class and {@link Notes} load on any JVM, since an agent that fails stops the JVM from starting. */
public final class Agent {
  private static final int OLDEST_JAVA = 11;
  private static boolean started;

  private Agent() { }

  public static void premain(String options, Instrumentation instrumentation) {
    // One pgsleuth may run within another, and each names the agent.
    if (started) return;
    started = true;
    try {
      String version = System.getProperty("java.specification.version");
      if (version.startsWith("1.") || Integer.parseInt(version) < OLDEST_JAVA) {
        Notes.steppedAside("Java " + version + " is too old: the hook needs " + OLDEST_JAVA + " or later");
        return;
      }
      Class.forName("pgsleuth.Transformer").getMethod("install", Instrumentation.class).invoke(null, instrumentation);
    } catch (Throwable fault) {
      Notes.fault("starting", fault);
    }
  }
}
