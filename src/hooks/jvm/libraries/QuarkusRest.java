package pgsleuth;

import java.lang.reflect.Method;

/** Quarkus REST, once RESTEasy Reactive. A request's context runs in steps, on the event loop and on workers. */
final class QuarkusRest extends Library {
  private static final String CONTEXT = "org/jboss/resteasy/reactive/common/core/AbstractResteasyReactiveContext";

  /** Each is held until its context is closed. */
  private final WeakTable<Unit> requests = new WeakTable<>();

  QuarkusRest() {
    super("Quarkus", CONTEXT);
    supports("resteasy-reactive-common", "2", "4");
  }

  @Override
  void declare() {
    patch(CONTEXT, "run()").neededFor("its requests").around(this::step);
    patch(CONTEXT, "close()").neededFor("its requests").onEntry(this::close);
  }

  private void step(Patch.Call call) throws Exception {
    // The REST client has contexts too.
    if (!Reflect.isA(call.self, "ResteasyReactiveRequestContext")) return;
    Unit known = requests.get(call.self);
    Unit unit = known == null ? new Unit(Unit.REQUEST, TestRun.of(call.scope)) : known;
    if (known == null) requests.put(call.self, unit);
    unit.hold().enter(call.scope);
    call.scope.namer = () -> route(call.self, unit);
  }

  private void close(Patch.Call call) throws ReflectiveOperationException {
    Unit unit = requests.remove(call.self);
    if (unit == null) return;
    try {
      if (unit.name == null) unit.name = route(call.self, unit);
      unit.answeredWith(Reflect.number(Reflect.get(call.self, "vertxServerResponse"), "getStatusCode"));
    } finally {
      unit.release();
    }
  }

  private static String route(Object context, Unit unit) throws ReflectiveOperationException {
    Object resource = Reflect.get(context, "getTarget");
    String httpMethod = Reflect.text(resource, "getHttpMethod");
    if (httpMethod == null) return null;
    unit.handler = (Method) Reflect.get(Reflect.get(resource, "getLazyMethod"), "getMethod");
    return JaxRs.route(httpMethod, template(resource, "getClassPath"), template(resource, "getPath"));
  }

  private static String template(Object resource, String getter) throws ReflectiveOperationException {
    Object path = Reflect.get(resource, getter);
    return path == null ? null : (String) Reflect.field(path, "template");
  }
}
