package corpus;

import jakarta.persistence.Id;
import jakarta.persistence.MappedSuperclass;
import java.io.Serializable;
import java.util.stream.Stream;

/** The columns that most tables have. Hibernate 5 needs the target of a natural key to be serializable. */
@MappedSuperclass
public abstract class Named implements Serializable {
  @Id Long id;
  String name;

  public Long getId() { return id; }

  public String getName() { return name; }

  /** How many different names the rows have. Reading a name loads a lazy row. */
  static long names(Stream<? extends Named> rows) {
    return rows.map(Named::getName).distinct().count();
  }
}
