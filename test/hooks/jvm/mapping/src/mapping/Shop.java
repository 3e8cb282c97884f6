package mapping;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.JoinTable;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.MappedSuperclass;
import jakarta.persistence.MapsId;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.OrderBy;
import jakarta.persistence.PrimaryKeyJoinColumn;
import jakarta.persistence.Table;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.hibernate.cfg.Configuration;

/** Maps one of each kind of association, and sends a statement. */
public final class Shop {
  private Shop() { }

  @MappedSuperclass
  static class Keyed implements Serializable {
    @Id long id;
  }

  @Embeddable
  static class Address {
    String zipCode;
    @ManyToOne(fetch = FetchType.LAZY) @JoinColumn(name = "region_id") Tag region;
  }

  @Entity(name = "Customer") @Table(name = "customers")
  static class Customer extends Keyed {
    @Column(name = "`Code`", unique = true) String code;
    @Embedded Address address;
    @OneToMany(mappedBy = "customer") @OrderBy("id") List<Purchase> purchases;
    @OneToOne(mappedBy = "customer") Profile profile;
    @ElementCollection Set<String> nicknames;
  }

  @Entity(name = "Member")
  static class Member extends Customer {
    int points;
  }

  @Entity(name = "Profile") @Table(name = "profiles")
  static class Profile extends Keyed {
    @OneToOne(fetch = FetchType.LAZY) @JoinColumn(name = "customer_id") Customer customer;
  }

  @Entity(name = "Purchase") @Table(name = "Purchases", schema = "sales")
  static class Purchase extends Keyed {
    @ManyToOne @JoinColumn(name = "customer_code", referencedColumnName = "`Code`") Customer customer;
    @ManyToMany(fetch = FetchType.EAGER)
    @JoinTable(name = "purchase_tags", joinColumns = @JoinColumn(name = "purchase_id"),
        inverseJoinColumns = @JoinColumn(name = "tag_id"))
    Set<Tag> tags;
  }

  @Entity(name = "Receipt") @Table(name = "receipts")
  static class Receipt extends Keyed {
    @MapsId @OneToOne(fetch = FetchType.LAZY) @JoinColumn(name = "purchase_id") Purchase purchase;
  }

  @Entity(name = "Tag") @Table(name = "tags")
  static class Tag extends Keyed {
    @ManyToMany(mappedBy = "tags") Set<Purchase> purchases;
    @OneToMany @JoinColumn(name = "tag_id") Set<Profile> profiles;
  }

  @Embeddable
  static class LineKey implements Serializable {
    long receipt;
    int position;
  }

  @Entity(name = "Line") @Table(name = "lines")
  static class Line {
    @EmbeddedId LineKey key;
    @ManyToOne
    @JoinColumn(name = "item_maker", referencedColumnName = "maker")
    @JoinColumn(name = "item_code", referencedColumnName = "code")
    Item item;
  }

  @Entity(name = "Item") @Table(name = "items") @Inheritance(strategy = InheritanceType.JOINED)
  static class Item extends Keyed {
    String maker;
    String code;
  }

  @Entity(name = "Tool") @Table(name = "tools") @PrimaryKeyJoinColumn(name = "item_id")
  static class Tool extends Item {
    @ManyToOne(fetch = FetchType.LAZY)
    @JoinTable(name = "loans", joinColumns = @JoinColumn(name = "tool_id"),
        inverseJoinColumns = @JoinColumn(name = "customer_id"))
    Customer borrower;
  }

  public static void main(String[] args) {
    var configuration = new Configuration().setProperty("hibernate.connection.url", System.getenv("APP_JDBC_URL"));
    List.of(Customer.class, Member.class, Profile.class, Purchase.class, Receipt.class, Tag.class,
        Line.class, Item.class, Tool.class).forEach(configuration::addAnnotatedClass);
    try (var factory = configuration.buildSessionFactory(); var session = factory.openSession()) {
      session.doWork(connection -> connection.createStatement().execute("select 1"));
      session.doWork(connection -> connection.createStatement().execute("select 2"));
    }
  }
}
