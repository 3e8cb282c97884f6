package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import java.util.Random;

/** What one pgjdbc connection has told the proxy. It is used only while the driver holds that connection's lock. */
final class Link {
  private static final String PARAMETER = "pgsleuth";
  private static final int MOST_BYTES = 256 * 1024;
  private static final String PROCESS = Long.toHexString(new Random().nextLong());
  private static final WeakTable<Link> LINKS = new WeakTable<>();
  private static volatile boolean anyMarked;

  private String parameterName;
  private String mark;
  private Object stream;
  private Method send;
  private final BitSet stacksSent = new BitSet();
  private boolean greeted;

  private Request request;
  private String route;
  private TestRun test;
  private String phase;
  private CallPath path;

  static Link of(Object executor) {
    Link link = LINKS.get(executor);
    if (link == null) {
      link = new Link();
      LINKS.put(executor, link);
    }
    return link;
  }

  static boolean anyMarked() {
    return anyMarked;
  }

  /** Drivers before 42.2.6 keep no ParameterStatus that they do not know, so names and values are read as they pass. */
  void readParameter(String text) {
    if (PARAMETER.equals(parameterName)) mark = text;
    parameterName = parameterName == null ? text : null;
  }

  boolean isMarked(Object executor) throws ReflectiveOperationException {
    if (mark == null) mark = (String) Reflect.get(executor, "getParameterStatus", PARAMETER);
    if (mark != null && !anyMarked) anyMarked = true;
    return mark != null;
  }

  /** Tells the context of the statement that the driver is about to send, if it differs from the last one's. */
  void announce(Object executor) throws Exception {
    if (!isMarked(executor)) return;
    if (stream == null) {
      Object found = Reflect.field(executor, "pgStream");
      send = Objects.requireNonNull(Reflect.method(found.getClass(), "send", byte[].class));
      stream = found;
    }
    try {
      Json context = changedContext();
      if (context != null) write(context);
    } catch (Exception | LinkageError fault) {
      // No context is better than the last statement's.
      path = null;
      write(new Json());
      throw fault;
    }
    for (Json models : Models.unsent(mark)) write(new Json().put("models", models));
  }

  private Json changedContext() throws Exception {
    Scope scope = Scope.current();
    if (scope.request != null || scope.test != null) Transformer.weaveJdk();
    if (scope.servletRequest != null) scope.request.learnRoute(scope.servletRequest);
    String newRoute = scope.request == null ? null : scope.request.route;
    TestRun newTest = scope.request == null ? TestRun.of(scope) : scope.request.test;
    CallPath newPath = CallPaths.current(scope);
    String newPhase = scope.request == null ? phaseOf(newPath, newTest) : null;
    boolean sameWork = scope.request == request && newTest == test && Objects.equals(newRoute, route);
    if (sameWork && newPath == path && Objects.equals(newPhase, phase)) return null;
    request = scope.request;
    route = newRoute;
    test = newTest;
    phase = newPhase;
    path = newPath;

    Json context = new Json().put("request", request == null ? null : request.id).put("route", route);
    context.put("test", test == null ? null : test.json()).put("phase", phase);
    if (path.number == 0) return context.put("frames", path.frames);
    context.put("stack", path.number).put("frames", stacksSent.get(path.number) ? null : path.frames);
    stacksSent.set(path.number);
    return context;
  }

  private static String phaseOf(CallPath path, TestRun test) {
    if (path.migrates) return "migration";
    return TestRun.inTestProcess() && (test == null || !test.inBody || path.startsContext) ? "setup" : null;
  }

  /** The message joins the statement in the driver's own buffer, above any TLS, and costs no system call. */
  private void write(Json message) throws ReflectiveOperationException {
    if (!greeted) {
      Json hello = new Json().put("runtime", "jvm").put("process", PROCESS);
      message.put("hello", hello.put("root", SourceRoots.WORKING_FOLDER.getPath()));
    }
    byte[] body = (mark + message).getBytes(UTF_8);
    if (body.length + 5 > MOST_BYTES) throw new IllegalArgumentException("too long");
    byte[] copyData = ByteBuffer.allocate(body.length + 5).put((byte) 'd').putInt(body.length + 4).put(body).array();
    try {
      send.invoke(stream, (Object) copyData);
      greeted = true;
    } catch (InvocationTargetException failure) {
      // The driver is about to find the socket broken, and reports that in its own words.
      if (!(failure.getCause() instanceof IOException)) throw failure;
    }
  }
}
