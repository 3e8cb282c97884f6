package press;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import java.util.List;

@Entity
public class Book {
  @Id
  Long id;
  String name;
  @ManyToOne(fetch = FetchType.LAZY)
  Author author;
  @ManyToOne(fetch = FetchType.LAZY)
  Printer printer;
  @ManyToMany
  List<Topic> topics;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
