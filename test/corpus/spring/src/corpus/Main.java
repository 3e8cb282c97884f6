package corpus;

import static corpus.Cases.expect;

import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Each case starts the app on its own database, and calls it over HTTP. */
public final class Main {
  static final String MODULE = "--spring.profiles.active=hibernate-module";

  public static void main(String[] args) throws Exception {
    var cases = new Cases();
    cases.add("jackson-collection", library(api -> expect(36, api.count("/authors", "Book"))));
    cases.add("jackson-collection-dto", library(api -> expect(36, api.count("/views/authors", "Book"))));
    cases.add("jackson-collection-json-ignore", library(api -> expect(12, api.count("/ignoring/authors", "Author"))));
    cases.add("jackson-collection-hibernate-module",
        library(api -> expect(12, api.count("/authors", "Author")), MODULE));

    cases.add("jackson-proxy-exception",
        library(api -> expect(500, api.get("/unannotated/books").join().statusCode())));
    cases.add("jackson-proxy-ignore-properties", library(api -> expect(36, api.count("/books", "Author"))));
    cases.add("jackson-proxy-dto", library(api -> expect(36, api.count("/views/books", "Author"))));
    cases.add("jackson-proxy-json-ignore", library(api -> expect(36, api.count("/ignoring/books", "Book"))));
    cases.add("jackson-proxy-hibernate-module",
        library(api -> expect(36, api.count("/unannotated/books", "Book")), MODULE));

    cases.add("jackson-cycle", Api.calling(Statuses.SQL, api -> expect(12 + 12 * 10, api.count("/users", "User"))));
    cases.add("jackson-cycle-back-reference",
        Api.calling(Statuses.SQL, api -> expect(12, api.count("/back-reference/users", "User"))));

    cases.add("sequential-requests", library(api -> {
      for (int id = 1; id <= 12; id++) expect(3, api.count("/authors/" + id, "Book"));
      for (int id = 1; id <= 36; id++) expect(1, api.count("/books/" + id, "Author"));
    }));
    // A detail page names 3 books (an author's) or 1 (itself), a whole list 36, and a range of 6 authors 18.
    cases.add("concurrent-details", library(api -> expect(25 * 3 + 25, api.countAtOnce(fifty(null), "Book"))));
    cases.add("concurrent-lists-and-details",
        library(api -> expect(20 * 3 + 20 + 10 * 36, api.countAtOnce(fifty("/views/authors"), "Book"))));
    cases.add("concurrent-faulty-and-clean",
        library(api -> expect(20 * 3 + 20 + 10 * 18, api.countAtOnce(fifty("/authors/from/%d"), "Book"))));
    cases.serve(args);
  }

  static Cases.Case library(Consumer<Api> client, String... options) {
    return Api.calling(Library.SQL, client, options);
  }

  /** 50 paths over the same few ids. Every fifth is {@code list}, if given; the others show one author or one book. */
  static List<String> fifty(String list) {
    return IntStream.range(0, 50).mapToObj(i -> {
      if (list != null && i % 5 == 0) return list.formatted(i % 7 + 1);
      return (i % 2 == 0 ? "/authors/" : "/books/") + (i / 2 * 5 % 12 + 1);
    }).toList();
  }
}
