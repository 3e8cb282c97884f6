package pgsleuth;

import java.lang.annotation.Annotation;

/** JUnit 4, by itself or under the vintage engine. */
final class Junit4 extends Library {
  Junit4() {
    super("JUnit 4", "org/junit/runners/", "org/junit/internal/runners/model/");
    supports("junit", "4.7", "4");
  }

  @Override
  void declare() {
    patch("org/junit/runners/ParentRunner", "run(").around(call -> TestRun.enterRunner(call.scope));
    patch("org/junit/runners/ParentRunner", "runLeaf(").around(call -> {
      Object test = call.arguments[1];
      // Runners put parameters after the name, in brackets of some kind.
      String method = String.valueOf(Reflect.text(test, "getMethodName")).replaceFirst("(?s)\\s*[\\[({].*", "");
      String name = Reflect.text(test, "getClassName") + "." + method;
      TestRun.begin(call.scope, name, (Class<?>) Reflect.get(test, "getTestClass"));
    });
    patch("org/junit/internal/runners/model/EachTestNotifier", "addFail").onEntry(call -> {
      TestRun test = Scope.current().test;
      if (test != null) test.failed = true;
    });

    String fixture = "org\\.junit\\.(Before|After)(Class)?";
    patch("org/junit/runners/model/FrameworkMethod", "invokeExplosively(").around(call -> {
      for (Annotation annotation : (Annotation[]) Reflect.get(call.self, "getAnnotations")) {
        if (annotation.annotationType().getName().matches(fixture)) Fixture.enter(call);
      }
    });
  }
}
