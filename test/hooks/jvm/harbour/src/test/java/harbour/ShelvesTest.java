package harbour;

import io.quarkus.test.TestTransaction;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import java.net.URI;
import org.junit.jupiter.api.Test;

@QuarkusTest
class ShelvesTest {
  @TestHTTPResource URI site;
  @Inject EntityManager entities;
  @Inject Shelves shelves;

  @Test
  void visits() throws Exception {
    Visitor.visit(site);
  }

  @Test
  @TestTransaction
  void inTransaction() {
    for (int id = 101; id <= 103; id++) {
      var author = new Author();
      author.id = id;
      entities.persist(author);
    }
    shelves.count(100);
  }
}
