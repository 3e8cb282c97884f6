package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** Kotest, whose tests are coroutines. A container, such as a `context` block, counts as a test too. */
final class Kotest extends Library {
  private static final String ENGINE = "io/kotest/engine/";
  private static final String LISTENER = ENGINE + "test/listener/TestCaseExecutionListenerToTestEngineListenerAdapter";

  private final WeakTable<TestRun> running = new WeakTable<>();

  Kotest() {
    super("Kotest", ENGINE + "test/Test", ENGINE + "spec/SpecExtensions", LISTENER);
    supports("kotest-framework-engine-jvm", "5", "6");
  }

  @Override
  void declare() {
    patch(ENGINE + "test/TestCaseExecutor", "execute(").neededFor("its tests").around(this::start);
    patch(LISTENER, "testFinished(").neededFor("its results")
        .onEntry(call -> end(call.arguments[0], !Reflect.is(call.arguments[1], "isSuccess")));
    patch(LISTENER, "testIgnored(").onEntry(call -> end(call.arguments[0], true));
    for (String method : List.of("before", "after")) {
      for (String type : List.of("test/TestExtensions", "spec/SpecExtensions")) {
        patch(ENGINE + type, method).where((access, name) -> !name.contains("$")).around(Fixture::enter);
      }
    }
  }

  private void start(Patch.Call call) throws Exception {
    Object testCase = call.arguments[0];
    // A suspending function is entered again with no arguments after each suspension.
    if (testCase == null) return;
    // The test is carried by its coroutine, which begins before its first connection.
    Transformer.wake(Libraries.COROUTINES);
    Class<?> spec = Reflect.get(testCase, "getSpec").getClass();
    TestRun test = TestRun.start(call.scope, spec.getName() + nameOf(testCase, sourceOf(spec)), spec);
    running.put(Reflect.get(testCase, "getDescriptor"), test);
  }

  private void end(Object testCase, boolean failed) throws ReflectiveOperationException {
    TestRun test = testCase == null ? null : running.remove(Reflect.get(testCase, "getDescriptor"));
    if (test != null) test.end(failed);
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
