package corpus;

import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.hibernate.cfg.Configuration;

/** A schema with its fixtures, and one way to map it. */
record App(String sql, List<Class<?>> entities, Map<String, String> settings) {
  App(String sql, Class<?>... entities) {
    this(sql, List.of(entities), Map.of());
  }

  App with(String setting, String value) {
    var changed = new HashMap<>(settings);
    changed.put(setting, value);
    return new App(sql, entities, changed);
  }

  /** The same app on a schema that declares no foreign keys. */
  App withoutForeignKeys() {
    return new App(sql.replaceAll(" references \\w+( \\(\\w+\\))?", ""), entities, settings);
  }

  /** A case that runs {@code work} in one transaction, and checks what it returns. */
  Cases.Case gives(long expected, ToLongFunction<EntityManager> work) {
    return givesAcrossSessions(expected, factory -> transaction(factory, work::applyAsLong));
  }

  Cases.Case givesAcrossSessions(long expected, ToLongFunction<EntityManagerFactory> work) {
    return jdbcUrl -> {
      if (!sql.isEmpty()) Cases.migrate(jdbcUrl, sql);
      var configuration = new Configuration().setProperty("hibernate.connection.url", jdbcUrl);
      settings.forEach(configuration::setProperty);
      entities.forEach(configuration::addAnnotatedClass);
      try (var factory = configuration.buildSessionFactory()) {
        Cases.expect(expected, work.applyAsLong(factory));
      }
    };
  }

  /** Runs {@code work} in a session and a transaction of its own. */
  static <T> T transaction(EntityManagerFactory factory, Function<EntityManager, T> work) {
    var em = factory.createEntityManager();
    try {
      em.getTransaction().begin();
      T result = work.apply(em);
      em.getTransaction().commit();
      return result;
    } finally {
      em.close();
    }
  }

  /** Reads the whole result before streaming it, as a repository's list method does. */
  static <T> Stream<T> list(EntityManager em, Class<T> type, String query) {
    return em.createQuery(query, type).getResultList().stream();
  }
}
