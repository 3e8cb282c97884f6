package example;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Runs each test in a pgsleuth scope of its own, without its set-up and tear-down. Copy this class into your tests.
 * Outside {@code pgsleuth check} it opens no scope.
 */
public class PgsleuthScopes implements BeforeTestExecutionCallback, AfterTestExecutionCallback {
  private static final String API = System.getenv("PGSLEUTH_URL");
  private static final String TOKEN = System.getenv("PGSLEUTH_TOKEN");
  private static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final ThreadLocal<String> OPEN = new ThreadLocal<>();

  @Override
  public void beforeTestExecution(ExtensionContext test) throws Exception {
    if (API == null) return;
    String name = test.getRequiredTestClass().getName() + "." + test.getRequiredTestMethod().getName();
    OPEN.set(call("POST", "/api/scopes", JSON.writeValueAsString(Map.of("name", name))).get("id").asText());
  }

  @Override
  public void afterTestExecution(ExtensionContext test) throws Exception {
    if (OPEN.get() != null) close();
  }

  /** Ends the running test's scope, and returns its counts and findings. */
  public static JsonNode close() throws IOException, InterruptedException {
    String id = OPEN.get();
    if (id == null) throw new IllegalStateException("No scope is open. Run: pgsleuth check -- mvn test");
    OPEN.remove();
    return call("DELETE", "/api/scopes/" + id, null);
  }

  private static JsonNode call(String method, String path, String body) throws IOException, InterruptedException {
    var request = HttpRequest.newBuilder(URI.create(API + path));
    request.method(method, body == null ? BodyPublishers.noBody() : BodyPublishers.ofString(body));
    if (body != null) request.header("Content-Type", "application/json");
    if (TOKEN != null) request.header("Authorization", "Bearer " + TOKEN);
    var response = HTTP.send(request.build(), BodyHandlers.ofString());
    if (response.statusCode() >= 300) throw new IOException("pgsleuth: " + response.body());
    return JSON.readTree(response.body());
  }
}
