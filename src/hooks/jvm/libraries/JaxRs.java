package pgsleuth;

import java.lang.reflect.Method;

/** What the implementations of JAX-RS share. */
final class JaxRs {
  private JaxRs() { }

  /** Begins a request, unless a servlet container has done so. Returns null in that case. */
  static Unit beginRequest(Scope scope) throws Exception {
    boolean begun = isInRequest(scope) && scope.unitBegan != null;
    return begun ? null : Unit.begin(scope, Unit.REQUEST, null);
  }

  /** Tells the request that is being served which resource method it has reached. */
  static void matched(Method handler, String route) {
    Scope scope = Scope.current();
    if (!isInRequest(scope) || scope.unit.name != null) return;
    scope.unit.handler = handler;
    scope.unit.name = route;
  }

  /** Joins the values of a resource's Path annotations, of which any may be null. */
  static String route(String httpMethod, String... templates) {
    StringBuilder path = new StringBuilder("/");
    for (String template : templates) {
      if (template != null) path.append(template).append('/');
    }
    return httpMethod + " " + path.toString().replaceAll("/+", "/").replaceFirst("(?<=.)/$", "");
  }

  static boolean isInRequest(Scope scope) {
    return scope.unit != null && Unit.REQUEST.equals(scope.unit.kind);
  }
}
