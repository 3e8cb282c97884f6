package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;

/** 18 payments refer to 6 accounts by bank and number. Neither column names an account alone. */
final class CompositeNaturalKey {
  static final String TABLES = """
      create table accounts (id bigint primary key, name text, bank text, number integer);
      create table payments (id bigint primary key, name text, account_bank text, account_number integer,
        account_id bigint references accounts);
      insert into accounts select i, 'Account ' || i, 'B-' || i % 2, i % 3 + 1 from generate_series(1, 6) i;
      insert into payments select i, 'Payment ' || i, 'B-' || i % 2, i % 3 + 1, (i - 1) % 6 + 1
        from generate_series(1, 18) i;
      """;
  static final String CONSTRAINED = TABLES + """
      alter table accounts add unique (bank, number);
      alter table payments add foreign key (account_bank, account_number) references accounts (bank, number);
      """;

  @Entity(name = "Account") @Table(name = "accounts")
  static class Account extends Named {
    String bank;
    Integer number;
  }

  @Entity(name = "Payment") @Table(name = "payments")
  static class ByNumber extends Named {
    @ManyToOne(fetch = LAZY)
    @JoinColumn(name = "account_bank", referencedColumnName = "bank")
    @JoinColumn(name = "account_number", referencedColumnName = "number")
    Account account;
  }

  @Entity(name = "Payment") @Table(name = "payments")
  static class ById extends Named {
    @ManyToOne(fetch = LAZY) Account account;
  }

  @Entity(name = "Payment") @Table(name = "payments")
  static class Plain extends Named {
    @Column(name = "account_bank") String bank;
    @Column(name = "account_number") Integer number;
  }

  static void addTo(Cases cases) {
    var byNumber = new App(CONSTRAINED, Account.class, ByNumber.class);
    cases.add("composite-natural-key", listing(byNumber));
    cases.add("composite-natural-key-no-constraints",
        listing(new App(TABLES, Account.class, ByNumber.class).withoutForeignKeys()));
    cases.add("composite-natural-key-primary-key", listing(new App(CONSTRAINED, Account.class, ById.class)));
    cases.add("composite-natural-key-plain-column", listing(new App(CONSTRAINED, Plain.class)));
    cases.add("composite-natural-key-fetch-join", byNumber.gives(6,
        em -> names(list(em, ByNumber.class, "select p from Payment p join fetch p.account").map(p -> p.account))));
  }

  static Cases.Case listing(App app) {
    return app.gives(18, em -> names(list(em, Named.class, "select p from Payment p order by p.id")));
  }
}
