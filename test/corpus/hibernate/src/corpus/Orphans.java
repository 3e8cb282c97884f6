package corpus;

import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.List;

/** One of two carts is emptied of its 12 items. */
final class Orphans {
  static final String SQL = """
      create table carts (id bigint primary key, name text);
      create table items (id bigint primary key, name text, cart_id bigint not null references carts);
      create index on items (cart_id);
      insert into carts select i, 'Cart ' || i from generate_series(1, 2) i;
      insert into items select i, 'Item ' || i, i % 2 + 1 from generate_series(1, 24) i;
      """;

  @Entity(name = "Cart") @Table(name = "carts")
  static class Cart extends Named {
    @OneToMany(mappedBy = "cart", cascade = CascadeType.ALL, orphanRemoval = true) List<Item> items;
  }

  @Entity(name = "Item") @Table(name = "items")
  static class Item extends Named {
    @ManyToOne(fetch = LAZY) Cart cart;
  }

  static void addTo(Cases cases) {
    var app = new App(SQL, Cart.class, Item.class);
    cases.add("orphan-removal", app.gives(12, Orphans::clear));
    cases.add("orphan-removal-jdbc-batch", app.with("hibernate.jdbc.batch_size", "50").gives(12, Orphans::clear));
    cases.add("orphan-removal-bulk", app.gives(12,
        em -> em.createQuery("delete from Item i where i.cart.id = :cart").setParameter("cart", 1L).executeUpdate()));
  }

  /** Returns how many items are left in all carts. */
  static long clear(EntityManager em) {
    em.find(Cart.class, 1L).items.clear();
    em.flush();
    return em.createQuery("select count(i) from Item i", Long.class).getSingleResult();
  }
}
