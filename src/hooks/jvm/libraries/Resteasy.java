package pgsleuth;

import java.lang.reflect.Method;

/** RESTEasy, as in WildFly and in Quarkus's classic extension. */
final class Resteasy extends Library {
  private static final String CORE = "org/jboss/resteasy/core/";

  Resteasy() {
    super("RESTEasy", CORE);
    supports("resteasy-core", "4", "7");
  }

  @Override
  void declare() {
    patch(CORE + "SynchronousDispatcher", "invoke(").neededFor("its requests").around(call -> {
      Unit unit = JaxRs.beginRequest(call.scope);
      if (unit == null) return;
      call.scope.onLeave((result, failure) -> unit.answeredWith(Reflect.number(call.arguments[1], "getStatus")));
    });
    patch(CORE + "ResourceMethodInvoker", "invokeOnTarget(").neededFor("its routes").onEntry(call -> {
      String path = Reflect.text(Reflect.field(call.self, "method"), "getFullpath");
      String route = JaxRs.route(Reflect.text(call.arguments[0], "getHttpMethod"), path);
      JaxRs.matched((Method) Reflect.get(call.self, "getMethod"), route);
    });
  }
}
