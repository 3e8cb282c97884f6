package sessions;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;
import org.springframework.transaction.annotation.Transactional;
import sessions.Shop.Purchase;

/** Each test runs twice: with its fixtures still in the session, and with a cleared session, which shows the truth. */
@SpringJUnitConfig(Shop.class)
@Transactional
abstract class SessionTests {
  static class Kept extends SessionTests { }

  static class Cleared extends SessionTests { }

  @PersistenceContext EntityManager entities;
  @Autowired Reports reports;
  private final List<Purchase> purchases = new ArrayList<>();

  private void settle() {
    if (this instanceof Kept) return;
    entities.flush();
    entities.clear();
  }

  private List<Long> ids() {
    return purchases.stream().map(purchase -> purchase.id).toList();
  }

  @BeforeEach
  void save() {
    for (int i = 0; i < 4; i++) purchases.add(Purchase.sample());
    purchases.forEach(entities::persist);
    settle();
  }

  @Test
  void collection() {
    reports.weigh("");
  }

  @Test
  void savedByTheTest() {
    entities.persist(Purchase.sample());
    settle();
    reports.weigh("");
  }

  @Test
  void savedByTheApp() {
    reports.createAndWeigh();
  }

  @Test
  void fetchJoin() {
    reports.weigh("join fetch p.parcels");
  }

  @Test
  void joinThatOnlyFilters() {
    reports.weigh("join p.parcels c where c.weight = 0");
  }

  @Test
  void entityGraph() {
    reports.weighWithGraph();
  }

  @Test
  void toOne() {
    reports.greet("");
  }

  @Test
  void toOneFetched() {
    reports.greet("join fetch p.customer");
  }

  @Test
  void onlyIds() {
    reports.readIds();
  }

  @Test
  void batched() {
    reports.readBatched();
  }

  @Test
  void find() {
    reports.find(ids());
  }

  @Test
  void findWithGraph() {
    reports.findWithGraph(ids());
  }

  @Test
  void ownObjects() {
    for (Purchase purchase : purchases) purchase.customer.getName().repeat(purchase.parcels.size());
  }

  @Test
  void graphql() {
    reports.answer("{ ...All } fragment All on Query { purchases { parcels { weight } } }");
  }

  @Test
  void eager() {
    for (Purchase purchase : purchases) {
      var review = new Shop.Review();
      review.author = purchase.customer;
      entities.persist(review);
    }
    settle();
    reports.listReviews();
  }
}
