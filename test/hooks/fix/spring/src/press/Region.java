package press;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Region {
  @Id
  Long id;
  String name;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
