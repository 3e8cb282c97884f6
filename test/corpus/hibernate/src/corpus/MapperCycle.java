package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.List;

/** A mapper copies every field: a user, the user's status, and that status's users. */
final class MapperCycle {
  @Entity(name = "Person") @Table(name = "users")
  static class User extends Named {
    @ManyToOne(fetch = LAZY) Status status;
  }

  @Entity(name = "Status") @Table(name = "statuses")
  static class Status extends Named {
    @OneToMany(mappedBy = "status") List<User> users;

    public List<User> getUsers() { return users; }
  }

  record DeepView(String name, String status, List<String> statusUsers) {
    DeepView(User user) {
      this(user.name, user.status.getName(), user.status.getUsers().stream().map(User::getName).toList());
    }
  }

  public record View(String name, String status) {}

  static void addTo(Cases cases) {
    var app = new App(Statuses.SQL, User.class, Status.class);
    cases.add("mapper-cycle", app.gives(120, em -> mapDeeply(em, "select u from Person u where u.id <= 12")));
    cases.add("mapper-cycle-all-users", app.gives(400, em -> mapDeeply(em, "select u from Person u")));
    cases.add("mapper-cycle-dto", app.gives(12, em -> list(em, View.class,
        "select new corpus.MapperCycle$View(u.name, s.name) from Person u join u.status s where u.id <= 12").count()));
    // The mapper takes Status.users for a back reference, and does not follow it.
    cases.add("mapper-cycle-back-reference", app.gives(12,
        em -> list(em, User.class, "select u from Person u join fetch u.status where u.id <= 12")
            .map(u -> new View(u.name, u.status.getName())).distinct().count()));
  }

  static long mapDeeply(EntityManager em, String query) {
    return list(em, User.class, query).map(DeepView::new).mapToLong(view -> view.statusUsers().size()).sum();
  }
}
