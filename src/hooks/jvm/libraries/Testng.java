package pgsleuth;

import java.lang.reflect.Method;
import java.util.List;

/** TestNG, by itself or as an engine of the JUnit platform. */
final class Testng extends Library {
  Testng() {
    super("TestNG", "org/testng/internal/");
    supports("testng", "7", "7");
  }

  @Override
  void declare() {
    // The invokers moved in 7.5.
    for (String folder : List.of("org/testng/internal/", "org/testng/internal/invokers/")) {
      patch(folder + "TestInvoker", "invokeMethod(").neededFor("its tests").around(Testng::enterTest);
      patch(folder + "ConfigInvoker", "invokeConfigurationMethod(").neededFor("its fixtures").around(call -> {
        if (call.scope.test == null) TestRun.enterRunner(call.scope);
        Fixture.enter(call);
      });
    }
    // Version 6 has this class in place of the two, and is named so that it is reported.
    patch("org/testng/internal/Invoker", "invokeMethod(").onEntry(call -> { });
  }

  private static void enterTest(Patch.Call call) throws Exception {
    Object method = Reflect.get(call.arguments[0], "getTestMethod");
    Method declared = (Method) Reflect.get(Reflect.get(method, "getConstructorOrMethod"), "getMethod");
    String name = ((Class<?>) Reflect.get(method, "getRealClass")).getName() + "." + declared.getName();
    TestRun test = TestRun.begin(call.scope, name, declared.getDeclaringClass());
    call.scope.onLeave((result, failure) -> test.failed = !Reflect.is(result, "isSuccess"));
  }
}
