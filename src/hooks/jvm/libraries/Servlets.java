package pgsleuth;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;

/**
 * Servlet containers, with Spring MVC's routes and MockMvc. A request begins at its container's filter chain, or at the
 * servlet in a container that is not listed. The hook sets no attribute on the container's objects.
 */
final class Servlets extends Library {
  private static final String SPRING = "org.springframework.web.servlet.HandlerMapping.";
  private static final String TOMCAT = "org/apache/catalina/core/";
  /** Servlets that have routes of their own. */
  private static final List<String> ROUTERS = List.of("FrameworkServlet", "ServletContainer", "HttpServletDispatcher",
      "AbstractHTTPServlet");

  /** The requests that have gone asynchronous, by the container's object. Each is held until it completes. */
  private final WeakTable<Unit> suspended = new WeakTable<>();

  Servlets() {
    super("the servlet container", "javax/servlet/http/", "jakarta/servlet/http/", TOMCAT, "io/undertow/servlet/",
        "org/eclipse/jetty/", "org/springframework/mock/web/");
    supports("tomcat-embed-core", "8", "11");
    supports("undertow-servlet", "2", "2");
    supports("jetty-servlet", "9", "11");
    for (String edition : List.of("ee8", "ee9", "ee10", "ee11")) supports("jetty-" + edition + "-servlet", "12", "12");
    supports("jakarta.servlet-api", "4", "6");
  }

  @Override
  void declare() {
    for (String api : List.of("javax", "jakarta")) {
      patch(api + "/servlet/http/HttpServlet", "service(L" + api + "/servlet/ServletRequest;").around(this::inServlet);
    }
    patch(TOMCAT + "ApplicationFilterChain", "doFilter(").around(this::enter);
    patch("io/undertow/servlet/handlers/FilterHandler$FilterChainImpl", "doFilter(").around(this::enter);
    patch("org/springframework/mock/web/MockFilterChain", "doFilter(").around(this::enter);
    for (String jetty : List.of("servlet", "ee8/servlet", "ee9/servlet", "ee10/servlet", "ee11/servlet")) {
      patch("org/eclipse/jetty/" + jetty + "/ServletHandler$Chain", "doFilter(").around(this::enter);
    }
    String task = TOMCAT + "AsyncContextImpl$RunnableWrapper";
    patch(task, "<init>(").onReturn(call -> Tasks.capture(call.self));
    patch(task, "run()").around(call -> Tasks.run(call.scope, call.self));
  }

  private void inServlet(Patch.Call call) throws Exception {
    enter(call);
    Scope scope = call.scope;
    if (!isServing(scope)) return;
    scope.dispatched = scope.patch;
    if (ROUTERS.stream().anyMatch(router -> Reflect.isA(call.self, router))) return;
    Object request = unwrap(call.arguments[0], "Request");
    Scope.Lazy<String> bySpring = scope.namer;
    scope.namer = () -> {
      String route = bySpring.get();
      return route == null ? route(request, servletPattern(request)) : route;
    };
    scope.onLeave((result, failure) -> scope.nameUnit());
  }

  private boolean isServing(Scope scope) {
    return scope.unitBegan != null && scope.unitBegan.library == this;
  }

  private void enter(Patch.Call call) throws Exception {
    Scope scope = call.scope;
    Object request = isServing(scope) ? null : unwrap(call.arguments[0], "Request");
    if (request == null) return;
    Object response = unwrap(call.arguments[1], "Response");
    boolean goesOn = "ASYNC".equals(Reflect.text(call.arguments[0], "getDispatcherType"));
    Unit resumed = goesOn ? suspended.remove(request) : null;
    Unit unit = resumed == null ? new Unit(Unit.REQUEST, TestRun.of(scope)) : resumed;
    unit.enter(scope);
    scope.namer = () -> springRoute(request, unit);
    scope.onLeave((result, failure) -> {
      scope.nameUnit();
      if (failure == null && Reflect.is(request, "isAsyncStarted")) suspend(unit, request, response);
      else unit.answeredWith(Reflect.number(response, "getStatus"));
    });
  }

  /** The request goes on in a later dispatch, or else ends when the container tells its listeners. */
  private void suspend(Unit unit, Object request, Object response) throws ReflectiveOperationException {
    Object async = Reflect.get(request, "getAsyncContext");
    for (Method add : async.getClass().getMethods()) {
      if (!"addListener".equals(add.getName()) || add.getParameterCount() != 1) continue;
      Class<?>[] listener = add.getParameterTypes();
      if (!listener[0].getName().endsWith(".servlet.AsyncListener")) continue;
      suspended.put(request, unit.hold());
      add.setAccessible(true);
      add.invoke(async, Proxy.newProxyInstance(listener[0].getClassLoader(), listener, (self, method, arguments) -> {
        if (method.getDeclaringClass() == Object.class) return method.invoke(unit, swap(arguments, self, unit));
        if ("onError".equals(method.getName()) || "onTimeout".equals(method.getName())) unit.failed = true;
        if ("onComplete".equals(method.getName())) complete(unit, request, response);
        return null;
      }));
      return;
    }
  }

  /** The listener answers equals and hashCode as its unit does. */
  private static Object[] swap(Object[] arguments, Object listener, Unit unit) {
    return arguments != null && arguments[0] == listener ? new Object[] {unit} : arguments;
  }

  private void complete(Unit unit, Object request, Object response) {
    // MockMvc tells the listeners before the dispatch that writes the answer.
    if (Reflect.isA(request, "MockHttpServletRequest") || !suspended.remove(request, unit)) return;
    try {
      unit.answeredWith(Reflect.number(response, "getStatus"));
    } catch (ReflectiveOperationException recycled) {
      unit.failed = true;
    }
    unit.release();
  }

  /** The container's own request or response. Null for a test's mock, which would count the hook's calls. */
  private static Object unwrap(Object wrapped, String kind) throws ReflectiveOperationException {
    String wrapper = "Servlet" + kind + "Wrapper";
    Object inner = wrapped;
    while (!isMock(inner) && Reflect.isA(inner, wrapper)) inner = Reflect.get(inner, "get" + kind);
    return isMock(inner) ? null : inner;
  }

  private static boolean isMock(Object given) {
    return given == null || Proxy.isProxyClass(given.getClass()) || ClassInfo.of(given.getClass()).generated;
  }

  private static String springRoute(Object request, Unit unit) throws ReflectiveOperationException {
    Object pattern = Reflect.get(request, "getAttribute", SPRING + "bestMatchingPattern");
    if (pattern == null) return null;
    Object chosen = Reflect.get(request, "getAttribute", SPRING + "bestMatchingHandler");
    if (Reflect.isA(chosen, "HandlerMethod")) unit.handler = (Method) Reflect.get(chosen, "getMethod");
    return route(request, pattern.toString());
  }

  private static String route(Object request, String pattern) throws ReflectiveOperationException {
    return pattern == null ? null : Reflect.text(request, "getMethod") + " " + (pattern.isEmpty() ? "/" : pattern);
  }

  private static String servletPattern(Object request) throws ReflectiveOperationException {
    Object mapping = Reflect.get(request, "getHttpServletMapping");
    if (mapping != null) return Reflect.text(mapping, "getPattern");
    // Before Servlet 4 only a prefix mapping shows. Under any other, the servlet path is the path itself.
    if (Reflect.get(request, "getPathInfo") == null) return null;
    return Reflect.text(request, "getServletPath") + "/*";
  }
}
