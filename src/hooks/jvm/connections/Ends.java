package pgsleuth;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The connection on which the proxy is told that a unit or a test has ended. It never blocks, so it needs no thread,
 * and a line is on its way before the app can exit. What the socket does not take at once goes ahead of the next line.
 */
final class Ends {
  private static final int MOST_WAITING = 10_000;
  private static final Deque<ByteBuffer> WAITING = new ArrayDeque<>();
  /** The door's secret or the mark with which the channel was opened. It stays after a failure, to prevent retries. */
  private static String key;
  private static SocketChannel channel;

  private Ends() { }

  /** Called for each connection that has a mark. Without a door, its address is the way to the proxy. */
  static synchronized void proxyFound(InetSocketAddress address, String mark) {
    if (!useDoor() && (channel == null || !mark.equals(key))) open(address, mark);
    flush();
  }

  static synchronized void send(Json unit, boolean failed) {
    useDoor();
    if (channel == null || WAITING.size() >= MOST_WAITING) return;
    add(new Json().put("end", unit.put("failed", failed)));
    flush();
  }

  private static boolean useDoor() {
    String secret = Door.secret();
    if (secret == null) return false;
    InetSocketAddress door = secret.equals(key) ? null : Door.address();
    if (door != null) open(door, secret);
    return true;
  }

  private static void open(InetSocketAddress address, String newKey) {
    close();
    key = newKey;
    add(new Json().put("key", key).put("hello", Link.HELLO));
    try {
      channel = SocketChannel.open();
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      channel.connect(address);
    } catch (IOException | IllegalArgumentException unreachable) {
      close();
    }
  }

  private static void add(Json line) {
    WAITING.add(ByteBuffer.wrap((line + "\n").getBytes(UTF_8)));
  }

  private static void flush() {
    try {
      if (channel == null || !channel.finishConnect()) return;
      while (!WAITING.isEmpty()) {
        channel.write(WAITING.peek());
        if (WAITING.peek().hasRemaining()) return;
        WAITING.remove();
      }
    } catch (IOException gone) {
      close();
    }
  }

  private static void close() {
    WAITING.clear();
    try {
      if (channel != null) channel.close();
    } catch (IOException ignored) {
      // It is of no use either way.
    }
    channel = null;
  }
}
