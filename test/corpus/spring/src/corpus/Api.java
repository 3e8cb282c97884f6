package corpus;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.springframework.boot.builder.SpringApplicationBuilder;

/** An HTTP client of the running app. It sends no tracing header, and the app tags no statement. */
record Api(String origin) {
  private static final HttpClient HTTP = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** A case that starts the app on {@code sql}. The pool and open-in-view keep Spring Boot's defaults. */
  static Cases.Case calling(String sql, Consumer<Api> client, String... options) {
    return jdbcUrl -> {
      Cases.migrate(jdbcUrl, sql);
      var builder = new SpringApplicationBuilder(Application.class).properties(
          "spring.datasource.url=" + jdbcUrl,
          "server.address=127.0.0.1",
          "server.port=0",
          "spring.main.banner-mode=off",
          "logging.level.root=error");
      try (var app = builder.run(options)) {
        client.accept(new Api("http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port")));
      }
    };
  }

  CompletableFuture<HttpResponse<String>> get(String path) {
    return HTTP.sendAsync(HttpRequest.newBuilder(URI.create(origin + path)).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  /** How many of the names in the response start with {@code word}. */
  long count(String path, String word) {
    return countAtOnce(List.of(path), word);
  }

  /** Sends all the requests before it waits for any. */
  long countAtOnce(List<String> paths, String word) {
    var pending = paths.stream().map(this::get).toList();
    var name = Pattern.compile("\"" + word + " \\d+\"");
    return pending.stream().map(CompletableFuture::join).mapToLong(response -> {
      Cases.expect(200, response.statusCode());
      return name.matcher(response.body()).results().count();
    }).sum();
  }
}
