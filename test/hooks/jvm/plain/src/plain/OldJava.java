package plain;

import java.lang.instrument.Instrumentation;

/** Starts the agent as Java 8 would. Any use of the instrumentation fails. */
public final class OldJava {
  private OldJava() { }

  public static void main(String[] args) throws Exception {
    System.setProperty("java.specification.version", "1.8");
    Class.forName("pgsleuth.Agent").getMethod("premain", String.class, Instrumentation.class).invoke(null, null, null);
  }
}
