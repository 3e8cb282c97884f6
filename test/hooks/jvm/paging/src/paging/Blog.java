package paging;

import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.logging.LogManager;
import org.hibernate.annotations.BatchSize;
import org.hibernate.cfg.Configuration;
import org.hibernate.dialect.PostgreSQLDialect;

/** Prints the second page of posts in several ways. */
public final class Blog {
  private static final String FETCHING = "select distinct p from Post p left join fetch p.tags ";

  @Entity(name = "Post")
  @Table(name = "posts")
  public static class Post {
    @Id Long id;
    String title;
    @ElementCollection @CollectionTable(name = "tags") @BatchSize(size = 100) Set<String> tags;
  }

  /** From 7.4 on, Hibernate pages in a subquery where the dialect allows it. With this one it pages as 7.0 does. */
  public static class NoPagedSubqueries extends PostgreSQLDialect {
    public boolean supportsOffsetInSubquery() {
      return false;
    }
  }

  private Blog() { }

  private static List<Post> inMemory(EntityManager em) {
    // The query flushes this first.
    em.find(Post.class, 1L).title = "changed";
    var query = em.createQuery(FETCHING + "order by p.id", Post.class).setFirstResult(3).setMaxResults(3);
    return query.getResultList(); // the page
  }

  private static List<Post> whole(EntityManager em) {
    return em.createQuery(FETCHING + "order by p.id", Post.class).getResultList().subList(3, 6);
  }

  private static List<Post> inBatches(EntityManager em) {
    return em.createQuery("from Post p order by p.id", Post.class).setFirstResult(3).setMaxResults(3).getResultList();
  }

  private static List<Post> byIds(EntityManager em) {
    var ids = em.createQuery("select p.id from Post p order by p.id")
        .setFirstResult(3).setMaxResults(3).getResultList();
    var query = em.createQuery(FETCHING + "where p.id in :ids order by p.id", Post.class);
    return query.setParameter("ids", ids).getResultList();
  }

  private static void print(EntityManager em, List<Post> page) {
    StringBuilder line = new StringBuilder("page");
    for (Post post : page) line.append(' ').append(post.id).append(new TreeSet<>(post.tags));
    System.out.println(line);
    em.clear();
  }

  public static void main(String[] args) {
    // The hook must hear Hibernate's warning although nothing logs it.
    LogManager.getLogManager().reset();
    LogManager.getLogManager().getLogger("").setLevel(java.util.logging.Level.OFF);
    var configuration = new Configuration().setProperty("hibernate.connection.url", System.getenv("APP_JDBC_URL"));
    if (System.getenv("IN_MEMORY") != null) {
      configuration.setProperty("hibernate.dialect", NoPagedSubqueries.class.getName());
    }
    try (var factory = configuration.addAnnotatedClass(Post.class).buildSessionFactory();
        var em = factory.openSession()) {
      em.getTransaction().begin();
      print(em, inMemory(em));
      print(em, whole(em));
      print(em, inBatches(em));
      print(em, byIds(em));
      em.getTransaction().rollback();
    }
  }
}
