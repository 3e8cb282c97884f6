package press;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import java.util.List;
import java.util.Set;

@Entity
public class Author {
  @Id
  Long id;
  String name;
  @OneToMany(mappedBy = "author")
  @OrderBy("id desc")
  List<Book> books;
  @ElementCollection
  @Column(name = "alias")
  Set<String> aliases;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
