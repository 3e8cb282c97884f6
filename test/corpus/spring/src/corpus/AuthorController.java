package corpus;

import com.fasterxml.jackson.annotation.JsonIgnore;
import jakarta.persistence.*;
import java.util.List;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.*;

/** Authors with a lazy collection of books, which Jackson walks after the repository has committed. */
@RestController
record AuthorController(Authors authors, IgnoringAuthors ignoring) {
  @Entity @Table(name = "books")
  static class Title extends Named {}

  @Entity @Table(name = "authors")
  static class Author extends Named {
    @OneToMany @JoinColumn(name = "author_id") public List<Title> books;
  }

  @Entity @Table(name = "authors")
  static class IgnoringAuthor extends Named {
    @OneToMany @JoinColumn(name = "author_id") @JsonIgnore public List<Title> books;
  }

  @Transactional(readOnly = true)
  interface Authors extends JpaRepository<Author, Long> {
    List<Author> findByIdBetween(long first, long last);

    @EntityGraph(attributePaths = "books")
    List<Author> findWithBooksBy();
  }

  interface IgnoringAuthors extends JpaRepository<IgnoringAuthor, Long> {}

  record View(String name, List<String> books) {}

  @GetMapping("/authors")
  List<Author> all() {
    return authors.findAll();
  }

  @GetMapping("/authors/from/{id}")
  List<Author> six(@PathVariable long id) {
    return authors.findByIdBetween(id, id + 5);
  }

  @GetMapping("/authors/{id}")
  Author one(@PathVariable long id) {
    return authors.findById(id).orElseThrow();
  }

  @GetMapping("/ignoring/authors")
  List<IgnoringAuthor> withoutBooks() {
    return ignoring.findAll();
  }

  @GetMapping("/views/authors")
  List<View> views() {
    return authors.findWithBooksBy().stream()
        .map(a -> new View(a.name, a.books.stream().map(Title::getName).toList())).toList();
  }
}
