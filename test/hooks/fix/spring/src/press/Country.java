package press;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
public class Country {
  @Id
  Long id;
  String name;
  String code;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
