package corpus;

import static jakarta.persistence.FetchType.LAZY;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import jakarta.persistence.*;
import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.data.jpa.repository.Query;
import org.springframework.web.bind.annotation.*;

/** Books with a lazy author, which Jackson meets as a proxy. */
@RestController
record BookController(Books books, UnannotatedBooks unannotated, IgnoringBooks ignoring) {
  @Entity @Table(name = "authors")
  static class Writer extends Named {}

  @Entity @Table(name = "books")
  static class UnannotatedBook extends Named {
    @ManyToOne(fetch = LAZY) public Writer author;
  }

  @Entity(name = "Book") @Table(name = "books")
  static class Book extends Named {
    @ManyToOne(fetch = LAZY) @JsonIgnoreProperties({"hibernateLazyInitializer", "handler"}) public Writer author;
  }

  @Entity @Table(name = "books")
  static class IgnoringBook extends Named {
    @ManyToOne(fetch = LAZY) @JsonIgnore public Writer author;
  }

  public record View(String name, String author) {}

  interface Books extends JpaRepository<Book, Long> {
    @Query("select new corpus.BookController$View(b.name, a.name) from Book b join b.author a")
    List<View> views();
  }

  interface UnannotatedBooks extends JpaRepository<UnannotatedBook, Long> {}

  interface IgnoringBooks extends JpaRepository<IgnoringBook, Long> {}

  @GetMapping("/books")
  List<Book> all() {
    return books.findAll();
  }

  @GetMapping("/books/{id}")
  Book one(@PathVariable long id) {
    return books.findById(id).orElseThrow();
  }

  @GetMapping("/unannotated/books")
  List<UnannotatedBook> withBareProxies() {
    return unannotated.findAll();
  }

  @GetMapping("/ignoring/books")
  List<IgnoringBook> withoutAuthors() {
    return ignoring.findAll();
  }

  @GetMapping("/views/books")
  List<View> views() {
    return books.views();
  }
}
