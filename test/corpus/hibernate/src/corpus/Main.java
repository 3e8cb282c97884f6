package corpus;

import java.util.logging.Level;
import java.util.logging.Logger;

/** The JPA cases. Start the JVM with -Dhibernate.show_sql=true to see what each one sends. */
public final class Main {
  public static void main(String[] args) throws Exception {
    Logger.getLogger("").setLevel(Level.SEVERE);
    var cases = new Cases();
    NaturalKey.addTo(cases);
    FiveNaturalKeys.addTo(cases);
    CompositeNaturalKey.addTo(cases);
    ToOne.addTo(cases);
    InverseOneToOne.addTo(cases);
    LazyCollection.addTo(cases);
    MapperCycle.addTo(cases);
    Graph.addTo(cases);
    EagerCollections.addTo(cases);
    Orphans.addTo(cases);
    OtherKeys.addTo(cases);
    Routine.addTo(cases);
    Benchmark.addTo(cases);
    cases.serve(args);
  }
}
