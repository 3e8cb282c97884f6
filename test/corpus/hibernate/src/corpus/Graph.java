package corpus;

import static corpus.App.list;
import static corpus.Named.names;
import static jakarta.persistence.FetchType.LAZY;

import jakarta.persistence.*;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All 10 nodes of a graph are loaded, and then its 15 edges, which between them touch every node. */
final class Graph {
  static final String SQL = """
      create table nodes (id bigint primary key, name text);
      create table edges (id bigint primary key, name text,
        source_id bigint references nodes, target_id bigint references nodes);
      insert into nodes select i, 'Node ' || i from generate_series(1, 10) i;
      insert into edges select i, 'Edge ' || i, i % 10 + 1, (i + 2 + i / 10) % 10 + 1 from generate_series(1, 15) i;
      """;

  @Entity(name = "Node") @Table(name = "nodes")
  static class Node extends Named {}

  @Entity(name = "Edge") @Table(name = "edges")
  static class EagerEdge extends Named {
    @ManyToOne Node source;
    @ManyToOne Node target;
  }

  @Entity(name = "Edge") @Table(name = "edges")
  static class Edge extends Named {
    @ManyToOne(fetch = LAZY) Node source;
    @ManyToOne(fetch = LAZY) Node target;
    @Column(name = "source_id", insertable = false, updatable = false) Long sourceId;
    @Column(name = "target_id", insertable = false, updatable = false) Long targetId;
  }

  static final String EDGES = "select e from Edge e order by e.id";

  static void addTo(Cases cases) {
    var eager = new App(SQL, Node.class, EagerEdge.class);
    var lazy = new App(SQL, Node.class, Edge.class);

    // Two repository calls with no transaction around them: the second session knows nothing of the first one's nodes.
    cases.add("graph-two-sessions", eager.givesAcrossSessions(10, factory -> {
      Cases.expect(10, App.transaction(factory, Graph::nodes).size());
      return App.transaction(factory, Graph::eagerEnds);
    }));
    cases.add("graph-one-session", eager.gives(10, em -> {
      Cases.expect(10, nodes(em).size());
      return eagerEnds(em);
    }));
    // A query, unlike find, always goes to the database.
    cases.add("graph-query-per-end", lazy.gives(10, em -> {
      Cases.expect(10, nodes(em).size());
      var byId = em.createQuery("select n from Node n where n.id = :id", Node.class);
      return names(endIds(em).map(id -> byId.setParameter("id", id).getSingleResult()));
    }));
    cases.add("graph-key-column", lazy.givesAcrossSessions(10, factory -> {
      var nodes = App.transaction(factory, Graph::nodes);
      return App.transaction(factory, em -> names(endIds(em).map(nodes::get)));
    }));
    cases.add("graph-get-reference", lazy.gives(10, em -> {
      Cases.expect(10, nodes(em).size());
      return names(endIds(em).map(id -> em.getReference(Node.class, id)));
    }));
    cases.add("graph-fetch-join", lazy.gives(10,
        em -> names(list(em, Edge.class, "select e from Edge e join fetch e.source join fetch e.target")
            .flatMap(e -> Stream.of(e.source, e.target)))));
  }

  static Map<Long, Node> nodes(EntityManager em) {
    return list(em, Node.class, "select n from Node n").collect(Collectors.toMap(Node::getId, Function.identity()));
  }

  static long eagerEnds(EntityManager em) {
    return names(list(em, EagerEdge.class, EDGES).flatMap(e -> Stream.of(e.source, e.target)));
  }

  static Stream<Long> endIds(EntityManager em) {
    return list(em, Edge.class, EDGES).flatMap(e -> Stream.of(e.sourceId, e.targetId));
  }
}
