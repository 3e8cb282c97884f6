package press;

import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.OneToOne;

@Entity
public class Card {
  @Id
  Long id;
  String name;
  @OneToOne(fetch = FetchType.LAZY)
  Reader reader;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
