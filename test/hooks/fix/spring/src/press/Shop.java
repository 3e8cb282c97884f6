package press;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;

@Entity
public class Shop {
  @Id
  Long id;
  String name;
  @ManyToOne
  Region region;
  @ManyToOne
  @JoinColumn(name = "country_code", referencedColumnName = "code")
  Country country;

  public Long getId() {
    return id;
  }

  public String getName() {
    return name;
  }
}
