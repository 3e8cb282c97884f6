package program;

import static program.Database.send;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.http.ResponseEntity;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.stereotype.Component;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@SpringBootApplication
@EnableAsync
@RestController
public class Units {
  public static void main(String[] args) throws Exception {
    String[] settings = {"--server.address=127.0.0.1", "--server.port=0", "--logging.level.root=off",
      "--spring.graphql.schema.locations=file:./"};
    try (var context = SpringApplication.run(Units.class, settings)) { // starts
      String site = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
      String book = "/books/hush?token=hush";
      for (String path : List.of(book, book, "/missing", "/broken", "/idle", "/moved")) {
        ask(HttpRequest.newBuilder(URI.create(site + path)).header("X-Token", "hush"));
      }
      for (String query : List.of("query Feed($word: String) { feed(word: $word) }", "query Broken { failure }")) {
        String body = "{\"query\": \"" + query + "\", \"variables\": {\"word\": \"hush\"}}";
        ask(HttpRequest.newBuilder(URI.create(site + "/graphql")).header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body)));
      }
      Jobs jobs = context.getBean(Jobs.class);
      for (int i = 0; i < 2; i++) jobs.digest("hush").join(); // starts
      jobs.broken().exceptionally(failure -> null).join(); // starts
      send("afterwards");
    }
  }

  private static void ask(HttpRequest.Builder request) throws Exception {
    HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.discarding()); // starts
  }

  @GetMapping("/books/{id}")
  String book() {
    return send("in_request");
  }

  @GetMapping("/missing")
  ResponseEntity<String> missing() {
    return ResponseEntity.status(404).body(send("in_missing"));
  }

  @GetMapping("/broken")
  String broken() {
    throw new IllegalStateException(send("in_broken"));
  }

  @GetMapping("/idle")
  String idle() {
    return "idle";
  }

  @GetMapping("/moved")
  ResponseEntity<String> moved() {
    return ResponseEntity.status(302).build();
  }

  @QueryMapping
  String feed() {
    return send("in_graphql");
  }

  @QueryMapping
  String failure() {
    throw new IllegalStateException(send("in_broken_graphql"));
  }

  @Component
  static class Jobs {
    @Async
    CompletableFuture<String> digest(String word) {
      return CompletableFuture.completedFuture(send("in_job"));
    }

    @Async
    CompletableFuture<String> broken() {
      throw new IllegalStateException(send("in_broken_job"));
    }
  }

  @Component
  record Export(Jobs jobs) implements CommandLineRunner {
    @Override
    public void run(String... args) {
      send("in_command");
      jobs.digest("hush").join();
      send("after_job");
    }
  }
}
