package harbour;

import io.quarkus.scheduler.Scheduled;
import jakarta.inject.Inject;
import jakarta.persistence.EntityManager;
import jakarta.transaction.Transactional;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.Path;
import java.util.concurrent.CountDownLatch;

@Path("shelves")
public class Shelves {
  static final CountDownLatch SWEPT = new CountDownLatch(1);

  @Inject EntityManager entities;

  @GET
  @Path("{above}")
  public int count(int above) {
    var query = entities.createQuery("from Author where id > :above", Author.class).setParameter("above", above);
    int count = 0;
    for (Author author : query.getResultList()) count += author.books.size();
    return count;
  }

  @GET
  @Path("missing")
  public String missing() {
    entities.createNativeQuery("select 1 as in_missing").getResultList();
    throw new NotFoundException();
  }

  @Scheduled(every = "24h")
  @Transactional
  void sweep() {
    entities.createNativeQuery("select 1 as in_job").getResultList();
    SWEPT.countDown();
  }
}
