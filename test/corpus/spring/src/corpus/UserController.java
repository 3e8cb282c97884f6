package corpus;

import static jakarta.persistence.FetchType.LAZY;

import com.fasterxml.jackson.annotation.JsonBackReference;
import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonManagedReference;
import jakarta.persistence.*;
import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.*;

/** The first 12 users, each with a status that in turn lists its users. */
@RestController
record UserController(Users users, Members members) {
  @Entity @Table(name = "users")
  static class User extends Named {
    @ManyToOne(fetch = LAZY) @JsonIgnoreProperties("hibernateLazyInitializer") public Status status;
  }

  @Entity @Table(name = "statuses")
  static class Status extends Named {
    @OneToMany(mappedBy = "status") List<User> users;

    /** Ignoring the status ends the recursion, but only after the users are loaded. */
    @JsonIgnoreProperties("status")
    public List<User> getUsers() { return users; }
  }

  @Entity @Table(name = "users")
  static class Member extends Named {
    @ManyToOne(fetch = LAZY) @JsonBackReference public MemberStatus status;
  }

  @Entity @Table(name = "statuses")
  static class MemberStatus extends Named {
    @OneToMany(mappedBy = "status") @JsonManagedReference public List<Member> users;
  }

  @Transactional(readOnly = true)
  interface Users extends JpaRepository<User, Long> {
    List<User> findTop12ByOrderById();
  }

  @Transactional(readOnly = true)
  interface Members extends JpaRepository<Member, Long> {
    List<Member> findTop12ByOrderById();
  }

  @GetMapping("/users")
  List<User> withCycle() {
    return users.findTop12ByOrderById();
  }

  @GetMapping("/back-reference/users")
  List<Member> withBackReference() {
    return members.findTop12ByOrderById();
  }
}
