package pgsleuth;

import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;

/** JUnit 5 and 6, and the other engines that build on the platform's tree of nodes, such as Spock and Cucumber. */
final class JunitPlatform extends Library {
  private static final String NODE = "org/junit/platform/engine/support/hierarchical/NodeTestTask";
  private static final String JUPITER = "org/junit/jupiter/engine/descriptor/";

  JunitPlatform() {
    super("JUnit", NODE, JUPITER);
    supports("junit-platform-engine", "1.3", "6");
    supports("junit-jupiter-engine", "5.3", "6");
  }

  @Override
  void declare() {
    patch(NODE, "execute()").neededFor("its tests").around(JunitPlatform::enterNode);
    patch(NODE, "reportCompletion()").neededFor("its results").onEntry(JunitPlatform::readResult);
    for (String method : List.of("prepare(", "invokeBefore", "invokeAfter")) {
      patch(JUPITER + "TestMethodTestDescriptor", method).neededFor("its fixtures").around(Fixture::enter);
    }
    for (String type : List.of("ClassTestDescriptor", "ClassBasedTestDescriptor")) {
      for (String method : List.of("before(", "after(")) patch(JUPITER + type, method).around(Fixture::enter);
    }
  }

  private static void enterNode(Patch.Call call) throws Exception {
    Object descriptor = Reflect.field(call.self, "testDescriptor");
    TestRun.enterRunner(call.scope);
    if (Reflect.is(descriptor, "isTest")) TestRun.begin(call.scope, nameOf(descriptor), declaringClass(descriptor));
  }

  private static void readResult(Patch.Call call) throws ReflectiveOperationException {
    TestRun test = Scope.current().test;
    if (test == null) return;
    test.failed = !Reflect.is(Reflect.field(call.self, "throwableCollector"), "isEmpty")
        || Reflect.is(Reflect.field(call.self, "skipResult"), "isSkipped");
  }

  /** Display names hold values, so each run of a parameterized or dynamic test is named after its method. */
  private static String nameOf(Object descriptor) throws ReflectiveOperationException {
    Object method = null;
    // The outermost source is the test method. A dynamic test may give itself another.
    for (Object node = descriptor; node != null; node = optional(node, "getParent")) {
      Object source = optional(node, "getSource");
      if (Reflect.isA(source, "MethodSource")) method = source;
    }
    if (method == null) return Reflect.text(descriptor, "getUniqueId");
    return Reflect.text(method, "getClassName") + "." + Reflect.text(method, "getMethodName");
  }

  private static Class<?> declaringClass(Object descriptor) throws ReflectiveOperationException {
    for (Object node = descriptor; node != null; node = optional(node, "getParent")) {
      Object method = Reflect.get(node, "getTestMethod");
      if (method instanceof Method) return ((Method) method).getDeclaringClass();
    }
    return null;
  }

  private static Object optional(Object target, String getter) throws ReflectiveOperationException {
    return ((Optional<?>) Reflect.get(target, getter)).orElse(null);
  }
}
