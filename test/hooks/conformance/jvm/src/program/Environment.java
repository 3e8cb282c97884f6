package program;

import java.io.IOException;

public final class Environment {
  private static final String ENV = "/usr/bin/env";

  private Environment() { }

  public static void main(String[] args) throws IOException {
    printOwn("own");
    print("inherited", new ProcessBuilder(ENV).start());
    print("emptied", Runtime.getRuntime().exec(new String[] {ENV}, new String[] {"KEPT=1"}));
    var changed = new ProcessBuilder(ENV);
    changed.environment().put("STAGE_HOST", "elsewhere");
    print("changed", changed.start());
    printOwn("later");
  }

  private static void printOwn(String word) {
    for (String name : System.getenv().keySet()) System.out.println(word + " " + name + "=" + System.getenv(name));
  }

  private static void print(String word, Process child) {
    child.inputReader().lines().forEach(line -> System.out.println(word + " " + line));
  }
}
