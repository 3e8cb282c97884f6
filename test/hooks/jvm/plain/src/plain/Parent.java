package plain;

import java.io.IOException;

/** Prints one of its own variables, and all of a child's. */
public final class Parent {
  private Parent() { }

  public static void main(String[] args) throws IOException {
    System.out.println("own STAGE_HOST=" + System.getenv("STAGE_HOST"));
    byte[] variables = new ProcessBuilder("/usr/bin/env").start().getInputStream().readAllBytes();
    new String(variables).lines().forEach(line -> System.out.println("child " + line));
  }
}
