package pgsleuth;

import java.lang.reflect.Method;
import java.util.Map;

/** The routes of Apache CXF's JAX-RS. Its requests begin in the servlet container. */
final class Cxf extends Library {
  private static final String INVOKER = "org/apache/cxf/jaxrs/JAXRSInvoker";

  Cxf() {
    super("CXF", INVOKER);
    supports("cxf-rt-frontend-jaxrs", "3", "4");
  }

  @Override
  void declare() {
    patch(INVOKER, "invoke(").neededFor("its routes").onEntry(call -> {
      Object operation = ((Map<?, ?>) call.arguments[0]).get("org.apache.cxf.jaxrs.model.OperationResourceInfo");
      String httpMethod = Reflect.text(operation, "getHttpMethod");
      // A locator has no method, and is followed by the call of its sub-resource.
      if (httpMethod == null) return;
      String route = JaxRs.route(httpMethod, pathOf(Reflect.get(operation, "getClassResourceInfo")), pathOf(operation));
      JaxRs.matched((Method) Reflect.get(operation, "getMethodToInvoke"), route);
    });
  }

  private static String pathOf(Object resource) throws ReflectiveOperationException {
    return Reflect.text(Reflect.get(resource, "getURITemplate"), "getValue");
  }
}
