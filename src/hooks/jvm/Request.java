package pgsleuth;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicLong;

/** One HTTP request, through all its dispatches. The hook only reads the container's object, and sets no attribute. */
final class Request {
  private static final String SPRING = "org.springframework.web.servlet.HandlerMapping.";
  private static final AtomicLong COUNT = new AtomicLong();
  /** The latest request of each of the container's objects, which it may use again. */
  private static final WeakTable<Request> LATEST = new WeakTable<>();

  final long id = COUNT.incrementAndGet();
  final TestRun test;
  volatile String route;
  /** The method of the Spring controller. */
  volatile Method handler;
  private volatile boolean reachedOwnServlet;

  private Request(TestRun test) {
    this.test = test;
  }

  /** {@code servlet} is null in a filter chain. */
  static void enter(Scope scope, Object servletRequest, Object servlet) throws Exception {
    if (scope.servletRequest == null) {
      Object original = unwrap(servletRequest);
      if (original == null) return;
      String dispatch = Reflect.text(servletRequest, "getDispatcherType");
      Request request = "ASYNC".equals(dispatch) || "ERROR".equals(dispatch) ? LATEST.get(original) : null;
      if (request == null) {
        request = new Request(TestRun.of(scope));
        LATEST.put(original, request);
      }
      scope.request = request;
      scope.servletRequest = original;
      if (Link.anyMarked()) Transformer.weaveJdk();
    }
    if (servlet != null && !Reflect.isA(servlet, "FrameworkServlet")) scope.request.reachedOwnServlet = true;
  }

  /** Null for a test's mock, which would count the hook's calls. */
  private static Object unwrap(Object servletRequest) throws ReflectiveOperationException {
    Object request = servletRequest;
    while (!isMock(request) && Reflect.isA(request, "ServletRequestWrapper")) {
      request = Reflect.get(request, "getRequest");
    }
    return isMock(request) ? null : request;
  }

  private static boolean isMock(Object request) {
    if (request == null || Proxy.isProxyClass(request.getClass())) return true;
    return ClassInfo.isGenerated(request.getClass().getName());
  }

  /** The first route stays, so that a forward to a view or an error page does not rename the request. */
  void learnRoute(Object servletRequest) throws ReflectiveOperationException {
    if (route != null) return;
    Object pattern = Reflect.get(servletRequest, "getAttribute", SPRING + "bestMatchingPattern");
    if (pattern != null) {
      Object chosen = Reflect.get(servletRequest, "getAttribute", SPRING + "bestMatchingHandler");
      if (Reflect.isA(chosen, "HandlerMethod")) handler = (Method) Reflect.get(chosen, "getMethod");
    } else if (reachedOwnServlet) {
      pattern = servletPattern(servletRequest);
    }
    if (pattern == null) return;
    route = Reflect.text(servletRequest, "getMethod") + " " + (pattern.toString().isEmpty() ? "/" : pattern);
  }

  private static String servletPattern(Object servletRequest) throws ReflectiveOperationException {
    Object mapping = Reflect.get(servletRequest, "getHttpServletMapping");
    if (mapping != null) return Reflect.text(mapping, "getPattern");
    // Before Servlet 4 only a prefix mapping shows. Under any other, the servlet path is the path itself.
    if (Reflect.get(servletRequest, "getPathInfo") == null) return null;
    return Reflect.text(servletRequest, "getServletPath") + "/*";
  }
}
