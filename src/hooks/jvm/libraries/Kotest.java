package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** Kotest. It runs a test in a suspending function, which is entered again with no arguments after each suspension. */
final class Kotest extends Library {
  private static final String ENGINE = "io/kotest/engine/";

  Kotest() {
    super("Kotest", ENGINE + "test/Test", ENGINE + "spec/SpecExtensions");
    supports("kotest-framework-engine-jvm", "5", "6");
  }

  @Override
  void declare() {
    patch(ENGINE + "test/TestCaseExecutor", "execute(").neededFor("its tests").around(Kotest::step);
    for (String method : List.of("before", "after")) {
      for (String type : List.of("test/TestExtensions", "spec/SpecExtensions")) {
        patch(ENGINE + type, method).where((access, name) -> !name.contains("$")).around(Fixture::enter);
      }
    }
  }

  private static void step(Patch.Call call) throws Exception {
    Scope scope = call.scope;
    Object testCase = call.arguments[0];
    if (testCase == null) {
      Tasks.step(scope, call.arguments[call.arguments.length - 1]);
    } else {
      // A test must be carried to its end even if it has not connected yet.
      Transformer.wake(Libraries.COROUTINES);
      Class<?> spec = Reflect.get(testCase, "getSpec").getClass();
      TestRun.start(scope, spec.getName() + nameOf(testCase, sourceOf(spec)), spec);
    }
    TestRun test = scope.test;
    scope.onLeave((result, failure) -> {
      boolean suspended = result instanceof Enum;
      if (test != null && !suspended) test.end(!Reflect.is(result, "isSuccess"));
    });
  }

  /**
   * Names are made at run time, and those of data-driven tests are values. So only those are kept that the source
   * gives to a test as they are: as the first argument of a function other than withData, or at the start of a line.
   */
  private static String nameOf(Object testCase, String source) throws ReflectiveOperationException {
    if (testCase == null) return "";
    Object name = Reflect.get(testCase, "getName");
    // Version 5 has the first of these.
    String text = Reflect.text(name, "getTestName");
    if (text == null) text = Reflect.text(name, "getName");
    String literal = Pattern.quote("\"" + text + "\"");
    String declared = "(?m)\\b(?!with|list|set|row|array)\\w+`?\\(" + literal + "\\)|^\\s*" + literal + " *[^,\\s)]";
    boolean written = Pattern.compile(declared).matcher(source).find();
    return nameOf(Reflect.get(testCase, "getParent"), source) + (written ? " > " + text : "");
  }

  private static String sourceOf(Class<?> spec) throws IOException {
    File file = new File(ClassInfo.of(spec).file());
    return file.isFile() ? new String(Files.readAllBytes(file.toPath()), UTF_8) : "";
  }
}
