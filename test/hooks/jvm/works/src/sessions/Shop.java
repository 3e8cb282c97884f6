package sessions;

import common.Sql;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hibernate.annotations.BatchSize;
import org.hibernate.jpa.HibernatePersistenceProvider;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;

@Configuration
@Import(Reports.class)
public class Shop {
  @Bean
  LocalContainerEntityManagerFactoryBean entityManagerFactory() {
    Sql.send("in_context");
    var factory = new LocalContainerEntityManagerFactoryBean();
    factory.setDataSource(new SingleConnectionDataSource(Sql.URL, true));
    factory.setPackagesToScan("sessions");
    factory.setPersistenceProviderClass(HibernatePersistenceProvider.class);
    factory.setJpaPropertyMap(Map.of("hibernate.hbm2ddl.auto", "create"));
    return factory;
  }

  @Bean
  JpaTransactionManager transactionManager(EntityManagerFactory factory) {
    return new JpaTransactionManager(factory);
  }

  @Entity(name = "Purchase") @Table(name = "purchases")
  public static class Purchase {
    @Id @GeneratedValue Long id;
    @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.PERSIST) Customer customer;
    @ManyToOne(fetch = FetchType.LAZY, cascade = CascadeType.PERSIST) Courier courier;
    @OneToMany(cascade = CascadeType.PERSIST) @JoinColumn(name = "purchase_id")
    List<Parcel> parcels = new ArrayList<>();
    @OneToMany(cascade = CascadeType.PERSIST) @JoinColumn(name = "purchase_id") @BatchSize(size = 20)
    List<Remark> remarks = new ArrayList<>();

    static Purchase sample() {
      var purchase = new Purchase();
      purchase.customer = new Customer();
      purchase.courier = new Courier();
      purchase.parcels.add(new Parcel());
      purchase.remarks.add(new Remark());
      return purchase;
    }
  }

  @Entity(name = "Customer") @Table(name = "customers")
  public static class Customer {
    @Id @GeneratedValue Long id;
    String name = "Ada";

    public Long getId() {
      return id;
    }

    public String getName() {
      return name;
    }
  }

  @Entity(name = "Courier") @Table(name = "couriers") @BatchSize(size = 20)
  public static class Courier {
    @Id @GeneratedValue Long id;
    String name = "Post";

    public String getName() {
      return name;
    }
  }

  @Entity(name = "Parcel") @Table(name = "parcels")
  public static class Parcel {
    @Id @GeneratedValue Long id;
    int weight;

    public int getWeight() {
      return weight;
    }
  }

  @Entity(name = "Remark") @Table(name = "remarks")
  public static class Remark {
    @Id @GeneratedValue Long id;
  }

  @Entity(name = "Review") @Table(name = "reviews")
  public static class Review {
    @Id @GeneratedValue Long id;
    @ManyToOne Customer author;
  }
}
