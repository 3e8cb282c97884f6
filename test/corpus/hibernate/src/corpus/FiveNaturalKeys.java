package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.List;

/** 1,000 shipments, each with five natural keys into tables of different sizes. */
final class FiveNaturalKeys {
  static String schema(String unique) {
    var sql = new StringBuilder("""
        create table shipments (id bigint primary key, name text);
        insert into shipments select i, 'Shipment ' || i from generate_series(1, 1000) i;
        """);
    var targets = List.of("parcel", "customer", "product", "warehouse", "carrier");
    var sizes = List.of(1000, 200, 50, 10, 4);
    for (int i = 0; i < targets.size(); i++) {
      sql.append("""
          create table %1$ss (id bigint primary key, name text, code text not null %3$s);
          insert into %1$ss select i, '%1$s ' || i, 'K-' || i from generate_series(1, %2$d) i;
          alter table shipments add %1$s_code text references %1$ss (code), add %1$s_id bigint references %1$ss;
          update shipments set %1$s_code = 'K-' || id %% %2$d + 1, %1$s_id = id %% %2$d + 1;
          """.formatted(targets.get(i), sizes.get(i), unique));
    }
    return sql.toString();
  }

  @Entity @Table(name = "parcels") static class Parcel extends Named { String code; }
  @Entity @Table(name = "customers") static class Customer extends Named { String code; }
  @Entity @Table(name = "products") static class Product extends Named { String code; }
  @Entity @Table(name = "warehouses") static class Warehouse extends Named { String code; }
  @Entity @Table(name = "carriers") static class Carrier extends Named { String code; }

  @Entity(name = "Shipment") @Table(name = "shipments")
  static class ByCode extends Named {
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "parcel_code", referencedColumnName = "code") Parcel parcel;
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "customer_code", referencedColumnName = "code") Customer customer;
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "product_code", referencedColumnName = "code") Product product;
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "warehouse_code", referencedColumnName = "code") Warehouse warehouse;
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "carrier_code", referencedColumnName = "code") Carrier carrier;
  }

  @Entity(name = "Shipment") @Table(name = "shipments")
  static class ById extends Named {
    @ManyToOne(fetch = LAZY) Parcel parcel;
    @ManyToOne(fetch = LAZY) Customer customer;
    @ManyToOne(fetch = LAZY) Product product;
    @ManyToOne(fetch = LAZY) Warehouse warehouse;
    @ManyToOne(fetch = LAZY) Carrier carrier;
  }

  @Entity(name = "Shipment") @Table(name = "shipments")
  static class Plain extends Named {
    @Column(name = "parcel_code") String parcel;
    @Column(name = "customer_code") String customer;
    @Column(name = "product_code") String product;
    @Column(name = "warehouse_code") String warehouse;
    @Column(name = "carrier_code") String carrier;
  }

  static final String ALL = "select s from Shipment s order by s.id";
  static final String FETCH = """
      select s from Shipment s left join fetch s.parcel left join fetch s.customer left join fetch s.product
      left join fetch s.warehouse left join fetch s.carrier""";

  static void addTo(Cases cases) {
    var byCode = app("unique", ByCode.class);
    var unconstrained = app("", ByCode.class).withoutForeignKeys();
    cases.add("five-natural-keys", listing(byCode, ALL));
    cases.add("five-natural-keys-no-constraints", listing(unconstrained, ALL));
    cases.add("five-natural-keys-primary-key", listing(app("unique", ById.class), ALL));
    cases.add("five-natural-keys-fetch-join", listing(byCode, FETCH));
    cases.add("five-natural-keys-no-constraints-fetch-join", listing(unconstrained, FETCH));
    cases.add("five-natural-keys-plain-column", listing(app("unique", Plain.class), ALL));
  }

  static App app(String unique, Class<?> shipment) {
    return new App(schema(unique),
        shipment, Parcel.class, Customer.class, Product.class, Warehouse.class, Carrier.class);
  }

  static Cases.Case listing(App app, String query) {
    return app.gives(1000, em -> names(list(em, Named.class, query)));
  }
}
