package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.List;
import org.hibernate.annotations.BatchSize;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;

/** A list of authors, and each one's books. */
final class LazyCollection {
  @Entity(name = "Author") @Table(name = "authors")
  static class Author extends Named {
    @OneToMany(mappedBy = "author") List<Book> books;
  }

  @Entity(name = "Book") @Table(name = "books")
  static class Book extends Named {
    @ManyToOne(fetch = LAZY) Author author;
    @OneToMany @JoinColumn(name = "book_id") List<Review> reviews;
  }

  @Entity(name = "Review") @Table(name = "reviews")
  static class Review extends Named {}

  @Entity(name = "Book") @Table(name = "books")
  static class PlainBook extends Named {}

  @Entity(name = "Author") @Table(name = "authors")
  static class BatchedAuthor extends Named {
    @OneToMany @JoinColumn(name = "author_id") @BatchSize(size = 4) List<PlainBook> books;
  }

  @Entity(name = "Author") @Table(name = "authors")
  static class SubselectAuthor extends Named {
    @OneToMany @JoinColumn(name = "author_id") @Fetch(FetchMode.SUBSELECT) List<PlainBook> books;
  }

  static final App APP = new App(Library.SQL, Author.class, Book.class, Review.class);
  static final String ALL = "select a from Author a order by a.id";
  static final String FETCH = "select distinct a from Author a left join fetch a.books";

  static void addTo(Cases cases) {
    cases.add("lazy-collection", APP.gives(36, em -> books(em, ALL)));
    cases.add("lazy-collection-of-three", APP.gives(9, em -> books(em, "select a from Author a where a.id > 9")));
    cases.add("lazy-collection-no-foreign-key", APP.withoutForeignKeys().gives(36, em -> books(em, ALL)));
    cases.add("lazy-collection-comments",
        APP.with("hibernate.use_sql_comments", "true").gives(36, em -> books(em, ALL)));
    cases.add("lazy-collection-join-fetch", APP.gives(36, em -> books(em, FETCH)));
    cases.add("lazy-collection-batch-size", new App(Library.SQL, BatchedAuthor.class, PlainBook.class)
        .gives(36, em -> names(list(em, BatchedAuthor.class, ALL).flatMap(a -> a.books.stream()))));
    cases.add("lazy-collection-subselect", new App(Library.SQL, SubselectAuthor.class, PlainBook.class)
        .gives(36, em -> names(list(em, SubselectAuthor.class, ALL).flatMap(a -> a.books.stream()))));
    cases.add("nested-collections", APP.gives(72, LazyCollection::reviews));
    cases.add("nested-collections-batch-size",
        APP.with("hibernate.default_batch_fetch_size", "4").gives(72, LazyCollection::reviews));
  }

  static long books(EntityManager em, String query) {
    return names(list(em, Author.class, query).flatMap(a -> a.books.stream()));
  }

  static long reviews(EntityManager em) {
    return names(list(em, Author.class, ALL).flatMap(a -> a.books.stream()).flatMap(b -> b.reviews.stream()));
  }
}
