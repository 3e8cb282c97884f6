package pgsleuth;

import java.lang.reflect.Method;
import java.util.List;

/** Jersey, in a servlet container or on any other server. */
final class Jersey extends Library {
  private static final String SERVER = "org/glassfish/jersey/server/";

  Jersey() {
    super("Jersey", SERVER);
    supports("jersey-server", "2", "4");
  }

  @Override
  void declare() {
    patch(SERVER + "ServerRuntime", "process(").neededFor("its requests")
        .around(call -> JaxRs.beginRequest(call.scope));
    patch(SERVER + "ServerRuntime$Responder", "writeResponse(").onEntry(call -> {
      Scope scope = Scope.current();
      if (JaxRs.isInRequest(scope)) scope.unit.answeredWith(Reflect.number(call.arguments[0], "getStatus"));
    });
    patch(SERVER + "model/ResourceMethodInvoker", "apply(").neededFor("its routes").onEntry(Jersey::matched);
  }

  private static void matched(Patch.Call call) throws ReflectiveOperationException {
    Object request = Reflect.get(call.arguments[0], "request");
    List<Object> innermostFirst = Reflect.list(Reflect.get(request, "getUriInfo"), "getMatchedTemplates");
    String[] templates = new String[innermostFirst.size()];
    for (int i = 0; i < templates.length; i++) {
      templates[templates.length - 1 - i] = Reflect.text(innermostFirst.get(i), "getTemplate");
    }
    Method handler = (Method) Reflect.get(call.self, "getResourceMethod");
    JaxRs.matched(handler, JaxRs.route(Reflect.text(request, "getMethod"), templates));
  }
}
