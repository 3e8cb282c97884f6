package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;

/** 20 orders refer to 8 customers by their code. */
final class NaturalKey {
  static String schema(String unique) {
    return """
        create table customers (id bigint primary key, name text, code text not null %s);
        create table orders (id bigint primary key, name text,
          customer_code text references customers (code), customer_id bigint references customers);
        insert into customers select i, 'Customer ' || i, 'C-' || i from generate_series(1, 8) i;
        insert into orders select i, 'Order ' || i, 'C-' || i %% 8 + 1, i %% 8 + 1 from generate_series(1, 20) i;
        """.formatted(unique);
  }

  @Entity(name = "Customer") @Table(name = "customers")
  static class Customer extends Named {
    String code;
  }

  @Entity(name = "Purchase") @Table(name = "orders")
  static class ByCode extends Named {
    @ManyToOne(fetch = LAZY) @JoinColumn(name = "customer_code", referencedColumnName = "code") Customer customer;
  }

  @Entity(name = "Purchase") @Table(name = "orders")
  static class ById extends Named {
    @ManyToOne(fetch = LAZY) Customer customer;
  }

  @Entity(name = "Purchase") @Table(name = "orders")
  static class Plain extends Named {
    @Column(name = "customer_code") String customerCode;
  }

  static final String ALL = "select o from Purchase o order by o.id";
  static final String ONE = "select o from Purchase o where o.id = 3";
  static final String FETCH = "select o from Purchase o left join fetch o.customer";

  static void addTo(Cases cases) {
    var sql = schema("unique");
    var byCode = new App(sql, Customer.class, ByCode.class);
    var byId = new App(sql, Customer.class, ById.class);
    var plain = new App(sql, Plain.class);
    var unconstrained = new App(schema(""), Customer.class, ByCode.class).withoutForeignKeys();

    cases.add("natural-key", byCode.gives(20, NaturalKey::listOrders));
    cases.add("natural-key-no-foreign-key", byCode.withoutForeignKeys().gives(20, NaturalKey::listOrders));
    cases.add("natural-key-no-constraints", unconstrained.gives(20, NaturalKey::listOrders));
    cases.add("natural-key-comments",
        byCode.with("hibernate.use_sql_comments", "true").gives(20, NaturalKey::listOrders));
    cases.add("natural-key-customers-read",
        byCode.gives(8, em -> names(list(em, ByCode.class, ALL).map(o -> o.customer))));
    cases.add("natural-key-primary-key", byId.gives(20, NaturalKey::listOrders));
    cases.add("natural-key-primary-key-get-id",
        byId.gives(8, em -> list(em, ById.class, ALL).map(o -> o.customer.getId()).distinct().count()));
    cases.add("natural-key-fetch-join", byCode.gives(8, NaturalKey::fetchCustomers));
    cases.add("natural-key-no-constraints-fetch-join", unconstrained.gives(8, NaturalKey::fetchCustomers));
    cases.add("natural-key-plain-column",
        plain.gives(8, em -> list(em, Plain.class, ALL).map(o -> o.customerCode).distinct().count()));

    cases.add("natural-key-one-row", byCode.gives(1, em -> names(list(em, ByCode.class, ONE))));
    cases.add("natural-key-one-row-no-constraints", unconstrained.gives(1, em -> names(list(em, ByCode.class, ONE))));
    cases.add("natural-key-one-row-primary-key", byId.gives(1, em -> names(list(em, ById.class, ONE))));
    cases.add("natural-key-one-row-fetch-join",
        byCode.gives(1, em -> names(list(em, ByCode.class, FETCH + " where o.id = 3"))));
    cases.add("natural-key-one-row-plain-column", plain.gives(1, em -> names(list(em, Plain.class, ONE))));

    // A sync job has copied every customer twice more, so the join returns each order three times.
    var copies = "insert into customers select id + 100 * i, name, code from customers, generate_series(1, 2) i";
    var duplicated = new App(schema("") + copies, Customer.class, ByCode.class).withoutForeignKeys();
    cases.add("natural-key-fetch-join-duplicates", duplicated.gives(8, NaturalKey::fetchCustomers));
  }

  /** Never touches a customer. */
  static long listOrders(EntityManager em) {
    return names(list(em, Named.class, ALL));
  }

  static long fetchCustomers(EntityManager em) {
    return names(list(em, ByCode.class, FETCH).map(o -> o.customer));
  }
}
