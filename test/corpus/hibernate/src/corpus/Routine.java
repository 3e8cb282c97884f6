package corpus;

import static corpus.App.list;
import static corpus.App.transaction;
import static jakarta.persistence.FetchType.LAZY;

import corpus.LazyCollection.Author;
import corpus.LazyCollection.Book;
import jakarta.persistence.*;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;

/** Everyday work that repeats a statement, and is no fault. */
final class Routine {
  @Entity(name = "Shelf") @Table(name = "shelves")
  static class Shelf {
    @Id @GeneratedValue(strategy = GenerationType.IDENTITY) Long id;
    String label = "new";
    @OneToMany(mappedBy = "shelf", cascade = CascadeType.PERSIST) List<Box> boxes = new ArrayList<>();
  }

  @Entity(name = "Box") @Table(name = "boxes")
  static class Box {
    @Id @GeneratedValue(generator = "box_ids") @SequenceGenerator(name = "box_ids", allocationSize = 1) Long id;
    @ManyToOne(fetch = LAZY) Shelf shelf;
  }

  static void addTo(Cases cases) {
    var library = LazyCollection.APP;
    cases.add("offset-paging", library.gives(36, em -> LongStream.range(0, 12).map(page -> em
        .createQuery("select b from Book b order by b.id", Book.class)
        .setFirstResult((int) page * 3).setMaxResults(3).getResultList().size()).sum()));
    cases.add("keyset-paging", library.gives(36, Routine::pageByKey));
    cases.add("one-parent-per-session", library.givesAcrossSessions(36, factory -> LongStream.rangeClosed(1, 12)
        .map(id -> transaction(factory, em -> em.find(Author.class, id).books.size())).sum()));
    cases.add("lock-and-reload", library.gives(12, em -> list(em, Author.class, "select a from Author a")
        .filter(author -> renameUnderLock(em, author).startsWith("Dr ")).count()));

    // Hibernate makes the schema here, and the fixtures go through it, with identity and sequence keys.
    var generated = new App("", Shelf.class, Box.class).with("hibernate.hbm2ddl.auto", "update");
    cases.add("fixtures", generated.givesAcrossSessions(30,
        factory -> fillAndRead(factory, "select distinct s from Shelf s join fetch s.boxes")));
    cases.add("fixtures-then-lazy-collection", generated.givesAcrossSessions(30,
        factory -> fillAndRead(factory, "select s from Shelf s")));
  }

  static long pageByKey(EntityManager em) {
    var next = em.createQuery("select b from Book b where b.id > :after order by b.id", Book.class).setMaxResults(3);
    var books = new ArrayList<Book>();
    long after = 0;
    while (books.addAll(next.setParameter("after", after).getResultList())) after = books.get(books.size() - 1).id;
    return books.size();
  }

  static String renameUnderLock(EntityManager em, Author author) {
    em.refresh(author, LockModeType.PESSIMISTIC_WRITE);
    author.name = "Dr " + author.name;
    em.flush();
    em.refresh(author);
    return author.name;
  }

  static long fillAndRead(EntityManagerFactory factory, String query) {
    for (int i = 0; i < 10; i++) transaction(factory, Routine::newShelf);
    return transaction(factory, em -> list(em, Shelf.class, query).mapToLong(shelf -> shelf.boxes.size()).sum());
  }

  static Shelf newShelf(EntityManager em) {
    var shelf = new Shelf();
    for (int i = 0; i < 3; i++) {
      var box = new Box();
      box.shelf = shelf;
      shelf.boxes.add(box);
    }
    em.persist(shelf);
    return shelf;
  }
}
