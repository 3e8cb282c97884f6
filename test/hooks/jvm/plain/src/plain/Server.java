package plain;

import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import javax.servlet.DispatcherType;
import javax.servlet.ServletException;
import javax.servlet.http.HttpServlet;
import javax.servlet.http.HttpServletRequest;
import javax.servlet.http.HttpServletResponse;
import org.apache.catalina.startup.Tomcat;

/** A javax servlet on a Tomcat with one thread, which calls itself. */
public final class Server extends HttpServlet {
  private static final long serialVersionUID = 1;
  private static final ExecutorService POOL = Executors.newSingleThreadExecutor();
  private static final CountDownLatch ANSWERED = new CountDownLatch(1);

  public static void main(String[] args) throws Exception {
    Library.say("at_start");
    var tomcat = new Tomcat();
    tomcat.setBaseDir(args[0]);
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    tomcat.getConnector().setProperty("maxThreads", "1");
    var context = tomcat.addContext("", null);
    Tomcat.addServlet(context, "books", new Server()).setAsyncSupported(true);
    context.addServletMappingDecoded("/books/*", "books");
    tomcat.start();
    for (String path : List.of("/books/secret?token=secret", "/books/2")) {
      URI.create("http://127.0.0.1:" + tomcat.getConnector().getLocalPort() + path).toURL().openStream().readAllBytes();
    }
    URI.create("http://127.0.0.1:" + tomcat.getConnector().getLocalPort() + "/books/late").toURL().openStream().read();
    ANSWERED.countDown();
    POOL.submit(() -> Library.say("afterwards")).get();
    tomcat.stop();
    System.exit(0);
  }

  @Override
  protected void doGet(HttpServletRequest request, HttpServletResponse response) throws ServletException {
    if (request.getDispatcherType() == DispatcherType.ASYNC) {
      Library.say("in_dispatch");
      return;
    }
    if ("/late".equals(request.getPathInfo())) {
      outlive(request);
      return;
    }
    Library.say("in_servlet");
    try {
      handOver();
    } catch (Exception failure) {
      throw new ServletException(failure);
    }
    var async = request.startAsync();
    async.start(() -> {
      Library.say("in_async");
      async.dispatch();
    });
  }

  /** Completes with no further dispatch, and leaves a task behind that runs after the answer. */
  private static void outlive(HttpServletRequest request) {
    POOL.submit(() -> {
      ANSWERED.await();
      Library.say("after_answer");
      return null;
    });
    var async = request.startAsync();
    async.start(() -> {
      Library.say("before_answer");
      async.complete();
    });
  }

  private static void handOver() throws Exception {
    POOL.submit(() -> Library.say("in_submit")).get();
    var done = new CountDownLatch(1);
    POOL.execute(() -> {
      Library.say("in_execute");
      done.countDown();
    });
    done.await();
    CompletableFuture.runAsync(() -> Library.say("in_future")).thenRunAsync(() -> Library.say("in_stage"), POOL).join();
    IntStream.range(0, 32).parallel().forEach(i -> Library.say("in_stream"));
  }
}
