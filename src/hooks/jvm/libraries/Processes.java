package pgsleuth;

import java.util.Map;

/** The JDK's start of a child process, which ProcessBuilder and Runtime.exec share. */
final class Processes extends Library {
  private static final String PROCESS = "java/lang/ProcessImpl";

  Processes() {
    super("the JDK's processes", PROCESS);
  }

  @Override
  @SuppressWarnings("unchecked")
  void declare() {
    patch(PROCESS, "start([Ljava/lang/String;Ljava/util/Map;").neededFor("the app's children")
        .replaceArgument(1, call -> Variables.forChild((Map<String, String>) call.arguments[1]));
  }
}
