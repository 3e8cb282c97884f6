package sessions;

import graphql.GraphQL;
import graphql.schema.idl.RuntimeWiring;
import graphql.schema.idl.SchemaGenerator;
import graphql.schema.idl.SchemaParser;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import java.util.Map;
import sessions.Shop.Customer;
import sessions.Shop.Parcel;
import sessions.Shop.Purchase;

/** The app's code. */
class Reports {
  private static final String SCHEMA = """
      type Query { purchases: [Purchase] } type Purchase { parcels: [Parcel] } type Parcel { weight: Int }""";

  @PersistenceContext EntityManager entities;

  List<Purchase> list(String rest) {
    return entities.createQuery("select p from Purchase p " + rest, Purchase.class).getResultList();
  }

  void weigh(String rest) {
    for (Purchase purchase : list(rest)) {
      for (int twice = 0; twice < 2; twice++) purchase.parcels.forEach(Parcel::getWeight);
    }
  }

  void weighWithGraph() {
    var graph = entities.createEntityGraph(Purchase.class);
    graph.addAttributeNodes("parcels");
    var query = entities.createQuery("select p from Purchase p", Purchase.class);
    query.setHint("jakarta.persistence.loadgraph", graph).getResultList().forEach(purchase -> purchase.parcels.size());
  }

  void findWithGraph(List<Long> ids) {
    var graph = entities.createEntityGraph(Purchase.class);
    graph.addAttributeNodes("parcels");
    Map<String, Object> hints = Map.of("jakarta.persistence.loadgraph", graph);
    for (Long id : ids) entities.find(Purchase.class, id, hints).parcels.size();
  }

  void greet(String rest) {
    list(rest).stream().map(purchase -> purchase.customer).map(Customer::getName).toList();
  }

  void readIds() {
    list("").forEach(purchase -> purchase.customer.getId());
  }

  void readBatched() {
    for (Purchase purchase : list("")) purchase.courier.getName().repeat(purchase.remarks.size());
  }

  void find(List<Long> ids) {
    for (Long id : ids) entities.find(Purchase.class, id).parcels.size();
  }

  void createAndWeigh() {
    for (int i = 0; i < 3; i++) entities.persist(Purchase.sample());
    weigh("");
  }

  void listReviews() {
    entities.createQuery("select r from Review r").getResultList();
  }

  void answer(String query) {
    var wiring = RuntimeWiring.newRuntimeWiring()
        .type("Query", type -> type.dataFetcher("purchases", field -> list("")))
        .type("Purchase", type -> type.dataFetcher("parcels", field -> field.<Purchase>getSource().parcels));
    var schema = new SchemaGenerator().makeExecutableSchema(new SchemaParser().parse(SCHEMA), wiring.build());
    GraphQL.newGraphQL(schema).build().execute(query);
  }
}
