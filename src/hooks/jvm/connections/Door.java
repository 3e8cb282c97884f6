package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.grack.nanojson.JsonObject;
import com.grack.nanojson.JsonParser;
import com.grack.nanojson.JsonParserException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.Arrays;
import java.util.Properties;

/**
 * Leads a connection through the proxy. This happens beneath JDBC, so the app still reads its own URL, and a cancel
 * request goes where its connection went.
 */
final class Door {
  /** Variables are read each time, since a Gradle daemon takes on those of each build. */
  private static final String PORT = "PGSLEUTH_HOOK_DOOR";
  private static final String SECRET = "PGSLEUTH_HOOK_SECRET";
  private static final String LOOPBACK = "127.0.0.1";
  private static final int PATIENCE_MS = 15_000;
  /** Set while the hook itself calls the driver. */
  private static final ThreadLocal<Boolean> LEADING = new ThreadLocal<>();
  private static final ThreadLocal<String> WHY_NOT = new ThreadLocal<>();

  private Door() { }

  /** Null if there is no door. */
  static InetSocketAddress address() {
    String port = System.getenv(PORT);
    return port == null || secret() == null ? null : new InetSocketAddress(LOOPBACK, Integer.parseInt(port));
  }

  static String secret() {
    return System.getenv(SECRET);
  }

  /**
   * Takes the arguments of ConnectionFactory.openConnection: the hosts, in older drivers the user and the database,
   * and the properties. Returns its result, or null if the driver is to connect as the app meant to.
   */
  static Object leadThrough(Object[] arguments) throws ReflectiveOperationException {
    if (LEADING.get() != null) return null;
    WHY_NOT.set("it does not go to the proxy's address");
    if (address() == null) return null;
    LEADING.set(true);
    try {
      return open(arguments);
    } catch (Obstacle obstacle) {
      WHY_NOT.set(obstacle.getMessage());
    } catch (IOException silence) {
      WHY_NOT.set("the proxy did not answer");
    } catch (InvocationTargetException failure) {
      WHY_NOT.set("connecting through the proxy failed");
    } finally {
      LEADING.remove();
    }
    return null;
  }

  static void connected(Object executor) throws ReflectiveOperationException {
    Notes.connected();
    if (!Reflect.isA(executor, "QueryExecutorImpl")) {
      Notes.steppedAside("this version of pgjdbc is not known, so the hook misses its statements");
    } else if (!Link.of(executor).isMarked(executor) && LEADING.get() == null) {
      String server = Reflect.text(executor, "getHostSpec");
      Notes.add("unseen", server + ": " + WHY_NOT.get(), server);
    }
  }

  private static Object open(Object[] arguments) throws ReflectiveOperationException, IOException, Obstacle {
    Object[] led = arguments.clone();
    int at = 1;
    while (!(arguments[at] instanceof Properties)) at++;
    Properties properties = (Properties) arguments[at];
    led[at] = DriverSettings.withoutEncryption(properties);

    // Each host gets a port of its own, so that the driver still chooses among them.
    Object[] hosts = ((Object[]) arguments[0]).clone();
    Class<?> hostSpec = hosts.getClass().getComponentType();
    for (int i = 0; i < hosts.length; i++) {
      Json settings = DriverSettings.forLibpq(Reflect.text(hosts[i], "getHost"), Reflect.text(hosts[i], "getPort"),
          properties);
      JsonObject answer = ask(settings);
      hosts[i] = hostSpec.getConstructor(String.class, int.class).newInstance(LOOPBACK, answer.getInt("port"));
      if (answer.isString("password")) ((Properties) led[at]).setProperty("password", answer.getString("password"));
    }
    led[0] = hosts;

    Class<?> factory = Class.forName("org.postgresql.core.ConnectionFactory", false, hostSpec.getClassLoader());
    Method open = Arrays.stream(factory.getMethods())
        .filter(method -> "openConnection".equals(method.getName()) && method.getParameterCount() == led.length)
        .findFirst().orElseThrow(NoSuchMethodException::new);
    Transformer.open(factory);
    return open.invoke(null, led);
  }

  private static JsonObject ask(Json settings) throws IOException, Obstacle {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(address(), PATIENCE_MS);
      socket.setSoTimeout(PATIENCE_MS);
      Json question = new Json().put("secret", secret()).put("settings", settings);
      socket.getOutputStream().write((question + "\n").getBytes(UTF_8));
      String answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
      if (answer == null) throw new IOException();
      JsonObject parsed = JsonParser.object().from(answer);
      if (parsed.isString("refused")) throw new Obstacle(parsed.getString("refused"));
      if (!parsed.isNumber("port")) throw new IOException();
      return parsed;
    } catch (JsonParserException garbled) {
      throw new IOException(garbled);
    }
  }

  /** Why a connection cannot be led through. */
  static final class Obstacle extends Exception {
    private static final long serialVersionUID = 1;

    Obstacle(String why) {
      super(why);
    }
  }
}
