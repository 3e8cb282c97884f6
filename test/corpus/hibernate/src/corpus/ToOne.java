package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import org.hibernate.annotations.BatchSize;

/** A list of books, and each one's author by primary key. */
final class ToOne {
  @Entity(name = "Author") @Table(name = "authors")
  static class Author extends Named {}

  @Entity(name = "Author") @Table(name = "authors") @BatchSize(size = 4)
  static class BatchedAuthor extends Named {}

  @Entity(name = "Book") @Table(name = "books")
  static class EagerBook extends Named {
    @ManyToOne Author author;
  }

  @Entity(name = "Book") @Table(name = "books")
  static class LazyBook extends Named {
    @ManyToOne(fetch = LAZY) Author author;
  }

  @Entity(name = "Book") @Table(name = "books")
  static class BatchedTargetBook extends Named {
    @ManyToOne(fetch = LAZY) BatchedAuthor author;
  }

  @Entity(name = "Book") @Table(name = "books")
  static class BatchedFieldBook extends Named {
    @ManyToOne(fetch = LAZY) @BatchSize(size = 4) Author author;
  }

  static final String ALL = "select b from Book b order by b.id";

  static void addTo(Cases cases) {
    var eager = new App(Library.SQL, Author.class, EagerBook.class);
    var lazy = new App(Library.SQL, Author.class, LazyBook.class);
    cases.add("eager-to-one", eager.gives(36, em -> names(list(em, EagerBook.class, ALL))));
    cases.add("eager-to-one-fetch-join", lazy.gives(12, em -> authors(em, "select b from Book b join fetch b.author")));
    cases.add("eager-to-one-entity-graph", lazy.gives(12, em -> {
      var graph = em.createEntityGraph(LazyBook.class);
      graph.addAttributeNodes("author");
      var books = em.createQuery(ALL, LazyBook.class).setHint("jakarta.persistence.fetchgraph", graph).getResultList();
      return names(books.stream().map(b -> b.author));
    }));

    cases.add("lazy-to-one", lazy.gives(12, em -> authors(em, ALL)));
    cases.add("lazy-to-one-no-foreign-key", lazy.withoutForeignKeys().gives(12, em -> authors(em, ALL)));
    cases.add("lazy-to-one-comments",
        lazy.with("hibernate.use_sql_comments", "true").gives(12, em -> authors(em, ALL)));
    cases.add("lazy-to-one-batch-size-on-class", new App(Library.SQL, BatchedAuthor.class, BatchedTargetBook.class)
        .gives(12, em -> names(list(em, BatchedTargetBook.class, ALL).map(b -> b.author))));
    cases.add("lazy-to-one-batch-size-on-field", new App(Library.SQL, Author.class, BatchedFieldBook.class)
        .gives(12, em -> names(list(em, BatchedFieldBook.class, ALL).map(b -> b.author))));
  }

  static long authors(EntityManager em, String query) {
    return names(list(em, LazyBook.class, query).map(b -> b.author));
  }
}
