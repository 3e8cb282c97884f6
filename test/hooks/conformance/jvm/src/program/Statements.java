package program;

import static program.Database.send;

import dispatcher.Dispatcher;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.sql.DriverManager;
import java.util.List;
import org.hibernate.cfg.Configuration;

public final class Statements {
  @Entity(name = "Book") @Table(name = "books")
  static class Book {
    @Id int id;
    String title;
  }

  private Statements() { }

  public static void main(String[] args) throws Exception {
    outer();
    var valued = Database.connection().prepareStatement("SELECT ?::text AS with_value");
    valued.setString(1, "hush");
    valued.execute(); // with_value
    for (int i = 0; i < 3; i++) send("in_loop");
    List.of(1, 2, 3).forEach(number -> send("in_iterator"));
    Dispatcher.dispatch(6, () -> send("in_callback"));
    descend(40);
    DriverManager.getConnection(Database.URL).createStatement().execute("SELECT 1 AS second");

    var settings = new Configuration().addAnnotatedClass(Book.class);
    settings.setProperty("hibernate.connection.url", Database.URL);
    settings.setProperty("hibernate.boot.allow_jdbc_metadata_access", "false");
    settings.setProperty("hibernate.dialect", "org.hibernate.dialect.PostgreSQLDialect");
    try (var factory = settings.buildSessionFactory(); var session = factory.openSession()) {
      session.createQuery("from Book where title <> 'by_orm'", Book.class).list();
    }
    send("after_orm");
  }

  private static void outer() {
    inner();
  }

  private static void inner() {
    send("plain");
  }

  private static void descend(int depth) {
    if (depth == 0) send("in_depth");
    else descend(depth - 1);
  }
}
