package corpus;

import jakarta.persistence.Entity;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.io.StringReader;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.function.Function;
import org.hibernate.cfg.Configuration;
import org.springframework.data.jpa.repository.EntityGraph;
import org.springframework.data.jpa.repository.Query;
import org.springframework.data.jpa.repository.support.JpaRepositoryFactory;
import org.springframework.data.repository.Repository;

/** Loops into which their cures are pasted (see ../../cures.ts). One cure is an {@link EntityGraph}. */
public final class Main {
  static final String SQL = """
      create table writers (id bigint primary key, name text);
      create table volumes (id bigint primary key, title text, by_id bigint references writers);
      create table lands (id bigint primary key, code text unique);
      create table shops (id bigint primary key, land_code text references lands (code));
      create table bands (id bigint primary key);
      create table songs (id bigint primary key, title text, band_id bigint references bands);
      create table gigs (id bigint primary key, town text, band_id bigint references bands);
      insert into writers select 100 + n, 'Writer ' || n from generate_series(1, 9) n;
      insert into volumes select 200 + n, 'Volume ' || n, 101 + n % 9 from generate_series(1, 27) n;
      insert into lands select 300 + n, 'L' || n from generate_series(1, 8) n;
      insert into shops select 400 + n, 'L' || n from generate_series(1, 8) n;
      insert into bands select 500 + n from generate_series(1, 3) n;
      insert into songs select 600 + n, 'Song', 501 + n % 3 from generate_series(1, 36) n;
      insert into gigs select 700 + n, 'Town', 501 + n % 3 from generate_series(1, 36) n""";

  // cure: to-one, @BatchSize
  @Entity(name = "Writer")
  @Table(name = "writers")
  static class Writer {
    @Id Long id;
    String name;
    // cure: collection, @BatchSize
    @OneToMany(mappedBy = "maker")
    List<Volume> works;

    String name() {
      return name;
    }
  }

  @Entity(name = "Volume")
  @Table(name = "volumes")
  static class Volume {
    @Id Long id;
    String title;
    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "by_id")
    Writer maker;
  }

  @Entity(name = "Land")
  @Table(name = "lands")
  static class Land implements Serializable {
    private static final long serialVersionUID = 1;
    @Id Long id;
    String code;

    Long id() {
      return id;
    }
  }

  @Entity(name = "Shop")
  @Table(name = "shops")
  static class Shop {
    @Id Long id;
    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(name = "land_code", referencedColumnName = "code")
    Land home;
  }

  @Entity(name = "Band")
  @Table(name = "bands")
  static class Band {
    @Id Long id;
    // cure: cartesian
    @OneToMany(fetch = FetchType.EAGER)
    @JoinColumn(name = "band_id")
    Set<Song> songs;
    @OneToMany(fetch = FetchType.EAGER)
    @JoinColumn(name = "band_id")
    Set<Gig> gigs;
  }

  @Entity(name = "Song")
  @Table(name = "songs")
  static class Song {
    @Id Long id;
    String title;
  }

  @Entity(name = "Gig")
  @Table(name = "gigs")
  static class Gig {
    @Id Long id;
    String town;
  }

  static Object band(EntityManager em) {
    var band = em.find(Band.class, 501L);
    return band.songs.size() + " songs, " + band.gigs.size() + " gigs";
  }

  interface Volumes extends Repository<Volume, Long> {
    // cure: to-one, Entity graph
    @Query("from Volume p "
        // cure: to-one, Fetch join
        + "where p.id > 203 order by p.id desc limit 8")
    List<Volume> all();
  }

  interface Writers extends Repository<Writer, Long> {
    // cure: collection, Entity graph
    @Query("from Writer p "
        // cure: collection, Fetch join
        + "where p.id > 101 order by p.id desc")
    List<Writer> all();
  }

  interface Shops extends Repository<Shop, Long> {
    // cure: natural-key, Entity graph
    @Query("from Shop p "
        // cure: natural-key, Fetch join
        + "order by p.id")
    List<Shop> all();
  }

  static <T> T from(EntityManager em, Class<T> repository) {
    return new JpaRepositoryFactory(em).getRepository(repository);
  }

  static Object counts(EntityManager em) {
    var parents = em.createQuery("from Writer p order by p.id", Writer.class).getResultList();
    var count = em.createQuery("select count(*) from Volume v where v.maker = :maker", Long.class);
    // cure: count
    var rows = parents.stream().map(p -> new Object[] {p, count.setParameter("maker", p).getSingleResult()}).toList();
    // until here
    return rows.stream().map(row -> ((Writer) row[0]).name + row[1]).sorted().toList();
  }

  static Object byKeys(EntityManager em) {
    var keys = em.createQuery("select p.id from Writer p", Long.class).getResultList();
    // cure: by-keys
    var rows = keys.stream().map(key -> em.find(Writer.class, key)).toList();
    // until here
    return rows.stream().map(Writer::name).sorted().toList();
  }

  static Object updates(EntityManager em) {
    for (var volume : em.createQuery("from Volume", Volume.class).getResultList()) volume.title += "!";
    return em.createQuery("select p.title from Volume p order by p.id", String.class).getResultList();
  }

  static Cases.Case shows(String properties, Function<EntityManager, Object> work) {
    return jdbcUrl -> {
      var settings = new Properties();
      settings.load(new StringReader(properties));
      settings.setProperty("hibernate.connection.url", jdbcUrl);
      var configuration = new Configuration().addProperties(settings);
      List.of(Writer.class, Volume.class, Land.class, Shop.class, Band.class, Song.class, Gig.class)
          .forEach(configuration::addAnnotatedClass);
      try (var factory = configuration.buildSessionFactory(); var em = factory.createEntityManager()) {
        em.getTransaction().begin();
        System.out.println("data: " + work.apply(em));
        em.getTransaction().rollback();
      }
    };
  }

  public static void main(String[] args) throws Exception {
    var cases = new Cases();
    cases.add("set-up", jdbcUrl -> Cases.migrate(jdbcUrl, SQL));
    cases.add("to-one", shows("""
        // cure: to-one, Batch fetching
        """, em -> from(em, Volumes.class).all().stream().map(volume -> volume.maker.name()).toList()));
    cases.add("collection", shows("""
        // cure: collection, Batch fetching
        """, em -> from(em, Writers.class).all().stream().map(writer -> writer.name + writer.works.size()).toList()));
    cases.add("natural-key", shows("",
        em -> from(em, Shops.class).all().stream().map(shop -> shop.home.id()).toList()));
    cases.add("count", shows("", Main::counts));
    cases.add("by-keys", shows("", Main::byKeys));
    cases.add("cartesian", shows("", Main::band));
    cases.add("updates", shows("""
        // cure: updates
        """, Main::updates));
    cases.serve(args);
  }
}
