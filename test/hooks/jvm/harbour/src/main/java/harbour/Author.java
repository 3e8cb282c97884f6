package harbour;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.List;

@Entity(name = "Author") @Table(name = "authors")
public class Author {
  @Id public int id;
  @OneToMany @JoinColumn(name = "author_id") public List<Book> books = new ArrayList<>();

  @Entity @Table(name = "books")
  public static class Book {
    @Id public int id;
  }
}
