package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import java.util.Random;

/** What one pgjdbc connection has told the proxy. Only the thread that has the connection uses it. */
final class Link {
  static final Json HELLO = new Json().put("version", 2).put("runtime", "jvm")
      .put("process", Long.toHexString(new Random().nextLong())).put("root", System.getProperty("user.dir"));

  private static final String PARAMETER = "pgsleuth";
  private static final int MOST_BYTES = 256 * 1024;
  private static final WeakTable<Link> LINKS = new WeakTable<>();
  private static volatile boolean anyMarked;

  private String parameterName;
  private String mark;
  private Object stream;
  private Method send;
  private final BitSet stacksSent = new BitSet();
  private boolean greeted;
  private Context told;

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
    if (stream != null) return true;
    if (mark == null) mark = (String) Reflect.get(executor, "getParameterStatus", PARAMETER);
    if (mark == null) return false;
    Object found = Reflect.field(executor, "pgStream");
    send = Objects.requireNonNull(Reflect.method(found.getClass(), "send", byte[].class));
    stream = found;
    anyMarked = true;
    SocketAddress proxy = ((Socket) Reflect.get(stream, "getSocket")).getRemoteSocketAddress();
    if (proxy instanceof InetSocketAddress) Ends.proxyFound((InetSocketAddress) proxy, mark);
    return true;
  }

  /** Tells the context of the statement that the driver is about to send, if it differs from the last one's. */
  void announce(Object executor, boolean pagedInMemory) throws Exception {
    if (!isMarked(executor)) return;
    try {
      Context context = new Context();
      if (pagedInMemory || !context.isSameAs(told)) {
        write(describe(context).put("library", context.path.library).flag("pagedInMemory", pagedInMemory));
      }
      // That mark is for one statement, so the next needs a context of its own.
      told = pagedInMemory ? null : context;
    } catch (Exception | LinkageError fault) {
      // No context is better than the last statement's.
      told = null;
      write(new Json());
      throw fault;
    }
    for (Json models : Models.unsent(mark)) write(new Json().put("models", models));
  }

  /** Tells of a query that a fresh session of Hibernate would have sent. */
  void announceLoad(Context context, Json load) throws ReflectiveOperationException {
    write(describe(context).put("library", "hibernate").put("load", load));
  }

  void flush() throws ReflectiveOperationException {
    invoke(Reflect.method(stream.getClass(), "flush"));
  }

  private Json describe(Context context) {
    CallPath path = context.path;
    if (path.number == 0) return context.json().put("frames", path.frames);
    boolean known = stacksSent.get(path.number);
    stacksSent.set(path.number);
    return context.json().put("stack", path.number).put("frames", known ? null : path.frames);
  }

  /** The message joins the statement in the driver's own buffer, above any TLS, and costs no system call. */
  private void write(Json message) throws ReflectiveOperationException {
    if (!greeted) message.put("hello", HELLO);
    byte[] body = (mark + message).getBytes(UTF_8);
    if (body.length + 5 > MOST_BYTES) throw new IllegalArgumentException("too long");
    byte[] copyData = ByteBuffer.allocate(body.length + 5).put((byte) 'd').putInt(body.length + 4).put(body).array();
    invoke(send, (Object) copyData);
    greeted = true;
  }

  private void invoke(Method method, Object... arguments) throws ReflectiveOperationException {
    try {
      method.invoke(stream, arguments);
    } catch (InvocationTargetException failure) {
      // The driver is about to find the socket broken, and reports that in its own words.
      if (!(failure.getCause() instanceof IOException)) throw failure;
    }
  }
}
