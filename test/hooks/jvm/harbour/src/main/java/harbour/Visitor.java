package harbour;

import io.quarkus.runtime.QuarkusApplication;
import io.quarkus.runtime.annotations.QuarkusMain;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import org.eclipse.microprofile.config.ConfigProvider;

/** Asks the app for its own pages. The packaged app then stops. */
@QuarkusMain
public class Visitor implements QuarkusApplication {
  static void visit(URI site) throws Exception {
    for (String path : List.of("/shelves/4", "/shelves/4", "/shelves/missing")) {
      ((HttpURLConnection) site.resolve(path).toURL().openConnection()).getResponseCode();
    }
    Shelves.SWEPT.await();
  }

  @Override
  public int run(String... args) throws Exception {
    visit(URI.create("http://127.0.0.1:" + ConfigProvider.getConfig().getValue("quarkus.http.port", String.class)));
    return 0;
  }
}
