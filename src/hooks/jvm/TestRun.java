package pgsleuth;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;

/** One run of one test, from the making of its instance to its tear-down. */
final class TestRun {
  private static final AtomicLong COUNT = new AtomicLong();
  private static final List<TestRun> RUNNING = new CopyOnWriteArrayList<>();
  private static volatile boolean testProcess;

  /** False during set-up and tear-down. */
  volatile boolean inBody;
  private final long id = COUNT.incrementAndGet();
  /** The platform's TestDescriptor, or JUnit 4's Description. */
  private final Object descriptor;
  private volatile Json json;

  private TestRun(Object descriptor) {
    this.descriptor = descriptor;
  }

  static boolean inTestProcess() {
    return testProcess;
  }

  /** A thread that no test is known to have started, such as a server's, belongs to the test if only one is running. */
  static TestRun of(Scope scope) {
    if (scope.inRunner || scope.test != null && RUNNING.contains(scope.test)) return scope.test;
    Object[] running = RUNNING.toArray();
    return running.length == 1 ? (TestRun) running[0] : null;
  }

  static void enterRunner(Scope scope) {
    testProcess = true;
    scope.inRunner = true;
    scope.test = null;
  }

  static void enterNode(Scope scope, Object descriptor) throws ReflectiveOperationException {
    enterRunner(scope);
    // Dynamic tests, and those of other engines, have no set-up that can be told from their body.
    boolean allBody = !Reflect.isA(descriptor, "TestMethodTestDescriptor");
    if (Reflect.is(descriptor, "isTest")) begin(scope, descriptor, allBody);
  }

  static void enterJunit4(Scope scope, Object description) {
    enterRunner(scope);
    begin(scope, description, false);
  }

  static void enterBody(Scope scope) throws Exception {
    TestRun test = of(scope);
    if (test == null) return;
    test.inBody = true;
    scope.onLeave = () -> test.inBody = false;
    if (Link.anyMarked()) Transformer.weaveJdk();
  }

  private static void begin(Scope scope, Object descriptor, boolean inBody) {
    TestRun test = new TestRun(descriptor);
    test.inBody = inBody;
    scope.test = test;
    scope.onLeave = () -> RUNNING.remove(test);
    RUNNING.add(test);
  }

  /** Worked out at the first statement, so that a test with no database pays nothing for it. */
  Json json() throws ReflectiveOperationException {
    if (json == null) json = Reflect.isA(descriptor, "Description") ? describeJunit4() : describe();
    return json;
  }

  private Json describeJunit4() throws ReflectiveOperationException {
    String name = Reflect.text(descriptor, "getClassName") + "." + Reflect.text(descriptor, "getMethodName");
    return json(name, (Class<?>) Reflect.get(descriptor, "getTestClass"));
  }

  /** Display names can hold arguments, which are values and may change. So repetitions go by their numbers. */
  private Json describe() throws ReflectiveOperationException {
    Object source = null;
    for (Object node = descriptor; node != null && source == null; node = optional(node, "getParent")) {
      source = optional(node, "getSource");
      if (!Reflect.isA(source, "MethodSource")) source = null;
    }
    if (source == null) return json(Reflect.text(descriptor, "getUniqueId"), null);
    StringBuilder name = new StringBuilder(Reflect.text(source, "getClassName"));
    name.append('.').append(Reflect.text(source, "getMethodName"));
    for (Object segment : Reflect.list(Reflect.get(descriptor, "getUniqueId"), "getSegments")) {
      String value = Reflect.text(segment, "getValue");
      if (value.startsWith("#")) name.append('[').append(value.substring(1)).append(']');
    }
    return json(name.toString(), declaringClass());
  }

  private Class<?> declaringClass() throws ReflectiveOperationException {
    for (Object node = descriptor; node != null; node = optional(node, "getParent")) {
      Object method = Reflect.get(node, "getTestMethod");
      if (method instanceof Method) return ((Method) method).getDeclaringClass();
    }
    return null;
  }

  private Json json(String name, Class<?> type) {
    return new Json().put("id", id).put("name", name).put("file", type == null ? null : ClassInfo.of(type).file());
  }

  private static Object optional(Object target, String getter) throws ReflectiveOperationException {
    return ((Optional<?>) Reflect.get(target, getter)).orElse(null);
  }
}
