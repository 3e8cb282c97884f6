package press;

import jakarta.persistence.EntityManager;
import java.util.List;
import java.util.TreeSet;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.CommandLineRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.data.domain.PageRequest;
import org.springframework.data.domain.Sort;
import org.springframework.transaction.support.TransactionTemplate;

/** Prints several listings, each from a session of its own. */
@SpringBootApplication
public class Press implements CommandLineRunner {
  @Autowired TransactionTemplate transactions;
  @Autowired EntityManager manager;
  @Autowired Authors authors;
  @Autowired Books books;
  @Autowired Readers readers;
  @Autowired Shops shops;
  @Autowired Topics topics;

  public static void main(String[] args) {
    SpringApplication.run(Press.class, args).close();
  }

  @Override
  public void run(String... args) {
    transactions.executeWithoutResult(status -> catalogue());
    transactions.executeWithoutResult(status -> aliases());
    transactions.executeWithoutResult(status -> shops());
    transactions.executeWithoutResult(status -> cards());
    transactions.executeWithoutResult(status -> newestReaders());
    transactions.executeWithoutResult(status -> topicsOfBooks());
    transactions.executeWithoutResult(status -> chosenTopics(List.of(605L, 602L, 609L, 601L)));
  }

  void catalogue() {
    List<Author> all = authors.findAll(Sort.by("id"));
    for (Author author : all) {
      for (Book book : author.books) {
        System.out.println(book.name + " printed by " + book.printer.getName());
      }
    }
  }

  void aliases() {
    var page = authors.findAll(PageRequest.of(1, 4, Sort.by("id")));
    page.forEach(author -> System.out.println(new TreeSet<>(author.aliases)));
  }

  void shops() {
    List<Shop> all = shops.findAll(Sort.by("id"));
    for (Shop shop : all) System.out.println(shop.region.getName() + " in " + shop.country.getName());
  }

  void cards() {
    List<Reader> all = readers.findByOrderById();
    for (Reader reader : all) System.out.println(reader.card == null ? "no card" : reader.card.name);
  }

  void newestReaders() {
    var all = manager.createQuery("from Reader r order by r.id desc", Reader.class).setMaxResults(4).getResultList();
    for (Reader reader : all) System.out.println(reader.name + " holds " + reader.card.name);
  }

  void topicsOfBooks() {
    List<Book> all = books.findAll(Sort.by("id"));
    for (Book book : all) System.out.println(book.topics.stream().map(Topic::getName).toList());
  }

  void chosenTopics(List<Long> ids) {
    for (Long id : ids) {
      System.out.println(topics.findById(id).orElseThrow().name);
    }
  }
}
