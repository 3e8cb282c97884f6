package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.Set;
import java.util.UUID;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Employees refer to a team by UUID, a country by text, a manager in their own table, and many skills. */
final class OtherKeys {
  static final String SQL = """
      create table teams (id uuid primary key, name text);
      create table countries (code text primary key, name text);
      create table skills (id bigint primary key, name text);
      create table employees (id bigint primary key, name text, team_id uuid references teams,
        country_code text references countries, manager_id bigint references employees);
      create table employee_skills (employee_id bigint references employees, skill_id bigint references skills,
        primary key (employee_id, skill_id));
      insert into teams select md5(i::text)::uuid, 'Team ' || i from generate_series(0, 6) i;
      insert into countries select 'X' || i, 'Country ' || i from generate_series(0, 5) i;
      insert into skills select i, 'Skill ' || i from generate_series(1, 9) i;
      insert into employees select i, 'Employee ' || i, md5((i % 7)::text)::uuid, 'X' || i % 6,
        case when i > 5 then i % 5 + 1 end from generate_series(1, 20) i;
      insert into employee_skills select e, (e + s) % 9 + 1 from generate_series(1, 20) e, generate_series(1, 3) s;
      """;

  @Entity @Table(name = "teams")
  static class Team {
    @Id UUID id;
    String name;

    public String getName() { return name; }
  }

  @Entity @Table(name = "countries")
  static class Country {
    @Id String code;
    String name;

    public String getName() { return name; }
  }

  @Entity @Table(name = "skills")
  static class Skill extends Named {}

  @Entity(name = "Employee") @Table(name = "employees")
  static class Employee extends Named {
    @ManyToOne(fetch = LAZY) Team team;
    @ManyToOne(fetch = LAZY) Country country;
    @ManyToOne(fetch = LAZY) Employee manager;
    @ManyToMany
    @JoinTable(name = "employee_skills",
        joinColumns = @JoinColumn(name = "employee_id"), inverseJoinColumns = @JoinColumn(name = "skill_id"))
    Set<Skill> skills;
  }

  static final App APP = new App(SQL, Team.class, Country.class, Skill.class, Employee.class);

  static void addTo(Cases cases) {
    add(cases, "uuid-key", "team", 7, staff -> staff.map(e -> e.team.getName()).distinct().count());
    add(cases, "text-key", "country", 6, staff -> staff.map(e -> e.country.getName()).distinct().count());
    add(cases, "self-reference", "manager", 5, staff -> names(staff.map(e -> e.manager)));
    add(cases, "many-to-many", "skills", 9, staff -> names(staff.flatMap(e -> e.skills.stream())));
  }

  /** Walks one association of the 15 employees who have a manager: lazily, lazily with no foreign keys, and fetched. */
  static void add(Cases cases, String name, String association, long expected, ToLongFunction<Stream<Employee>> walk) {
    var lazy = "select e from Employee e where e.manager is not null order by e.id";
    var fetch = "select distinct e from Employee e join fetch e." + association + " where e.manager is not null";
    ToLongFunction<EntityManager> loop = em -> walk.applyAsLong(list(em, Employee.class, lazy));
    cases.add(name, APP.gives(expected, loop));
    cases.add(name + "-no-foreign-key", APP.withoutForeignKeys().gives(expected, loop));
    cases.add(name + "-fetch-join", APP.gives(expected, em -> walk.applyAsLong(list(em, Employee.class, fetch))));
  }
}
