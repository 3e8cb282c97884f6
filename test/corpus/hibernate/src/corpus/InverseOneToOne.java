package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;

/** 10 users, of whom the first 8 have a profile. */
final class InverseOneToOne {
  static final String USERS = """
      create table users (id bigint primary key, name text);
      insert into users select i, 'User ' || i from generate_series(1, 10) i;
      """;
  static final String OWN_KEY = USERS + """
      create table profiles (id bigint primary key, name text, user_id bigint unique references users);
      insert into profiles select 9 - i, 'Profile ' || i, i from generate_series(1, 8) i;
      """;
  static final String SHARED_KEY = USERS + """
      create table profiles (id bigint primary key references users, name text);
      insert into profiles select i, 'Profile ' || i from generate_series(1, 8) i;
      """;

  @Entity(name = "Person") @Table(name = "users")
  static class User extends Named {
    @OneToOne(mappedBy = "user", fetch = LAZY) Profile profile;
  }

  @Entity(name = "Profile") @Table(name = "profiles")
  static class Profile extends Named {
    @OneToOne(fetch = LAZY) User user;
  }

  @Entity(name = "Person") @Table(name = "users")
  static class PlainUser extends Named {}

  @Entity(name = "Profile") @Table(name = "profiles")
  static class SharedKeyProfile extends Named {
    @OneToOne(fetch = LAZY) @MapsId @JoinColumn(name = "id") PlainUser user;
  }

  static final String ALL = "select u from Person u order by u.id";

  static void addTo(Cases cases) {
    var inverse = new App(OWN_KEY, User.class, Profile.class);
    cases.add("inverse-one-to-one", inverse.gives(10, em -> names(list(em, User.class, ALL))));
    cases.add("inverse-one-to-one-fetch-join", inverse.gives(8,
        em -> list(em, User.class, "select u from Person u left join fetch u.profile")
            .filter(u -> u.profile != null).count()));
    cases.add("inverse-one-to-one-maps-id",
        new App(SHARED_KEY, PlainUser.class, SharedKeyProfile.class)
            .gives(10, em -> names(list(em, PlainUser.class, ALL))));
  }
}
