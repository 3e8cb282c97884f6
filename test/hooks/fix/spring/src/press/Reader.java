package press;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToOne;

@Entity
public class Reader {
  @Id
  Long id;
  String name;
  @OneToOne(mappedBy = "reader")
  Card card;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
