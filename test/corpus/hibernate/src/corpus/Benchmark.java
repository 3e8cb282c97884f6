package corpus;

import static corpus.App.list;
import static corpus.App.transaction;
import static corpus.Named.names;

import corpus.LazyCollection.Author;
import corpus.LazyCollection.Book;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;

/** A fixed mix of lists, lazy loops and writes. Prints {@code elapsed <ms>}, which leaves out start-up and warm-up. */
final class Benchmark {
  static final int WARM_UP_ROUNDS = 300;
  static final int ROUNDS = 300;

  static void addTo(Cases cases) {
    cases.add("benchmark", LazyCollection.APP.givesAcrossSessions(ROUNDS * (36 + 36 + 12 + 36 + 3), factory -> {
      run(factory, WARM_UP_ROUNDS);
      long start = System.nanoTime();
      long rows = run(factory, ROUNDS);
      System.out.println("elapsed " + (System.nanoTime() - start) / 1_000_000);
      return rows;
    }));
  }

  static long run(EntityManagerFactory factory, int rounds) {
    long rows = 0;
    for (int round = 0; round < rounds; round++) {
      long author = round % 12 + 1;
      rows += transaction(factory, em -> names(list(em, Book.class, ToOne.ALL)));
      rows += transaction(factory, em -> LazyCollection.books(em, LazyCollection.ALL));
      rows += transaction(factory, em -> names(list(em, Book.class, ToOne.ALL).map(book -> book.author)));
      rows += transaction(factory, em -> LazyCollection.books(em, LazyCollection.FETCH));
      rows += transaction(factory, em -> renameBooks(em, author));
    }
    return rows;
  }

  static long renameBooks(EntityManager em, long author) {
    var books = em.find(Author.class, author).books;
    for (var book : books) book.name = (book.name.startsWith("Book") ? "Tome " : "Book ") + book.id;
    return books.size();
  }
}
