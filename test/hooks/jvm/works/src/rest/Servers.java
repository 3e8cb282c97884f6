package rest;

import jakarta.servlet.Servlet;
import jakarta.ws.rs.core.Application;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.List;
import java.util.Set;
import org.apache.catalina.Context;
import org.apache.catalina.startup.Tomcat;
import org.apache.cxf.jaxrs.servlet.CXFNonSpringJaxrsServlet;
import org.glassfish.jersey.jdkhttp.JdkHttpServerFactory;
import org.glassfish.jersey.server.ResourceConfig;
import org.glassfish.jersey.servlet.ServletContainer;
import org.jboss.resteasy.plugins.server.servlet.HttpServletDispatcher;

/** Serves one resource with three implementations in Tomcat, and with Jersey on the JDK's server. */
public final class Servers extends Application {
  @Override
  public Set<Class<?>> getClasses() {
    return Set.of(Shelves.class);
  }

  public static void main(String[] args) throws Exception {
    var tomcat = new Tomcat();
    tomcat.setBaseDir(args[0]);
    tomcat.setPort(0);
    tomcat.getConnector().setProperty("address", "127.0.0.1");
    add(tomcat.addContext("/jersey", null), new ServletContainer());
    add(tomcat.addContext("/resteasy", null), new HttpServletDispatcher());
    add(tomcat.addContext("/cxf", null), new CXFNonSpringJaxrsServlet());
    tomcat.start();
    var bare = JdkHttpServerFactory.createHttpServer(URI.create("http://127.0.0.1:0/bare"),
        new ResourceConfig(Shelves.class));

    for (String name : List.of("jersey", "resteasy", "cxf", "bare")) {
      int port = "bare".equals(name) ? bare.getAddress().getPort() : tomcat.getConnector().getLocalPort();
      for (String label : List.of(name, name, name + "_missing")) {
        var url = URI.create("http://127.0.0.1:" + port + "/" + name + "/shelves/in_" + label).toURL();
        ((HttpURLConnection) url.openConnection()).getResponseCode();
      }
    }
    tomcat.stop();
    System.exit(0);
  }

  private static void add(Context context, Servlet servlet) {
    Tomcat.addServlet(context, "rest", servlet).addInitParameter("jakarta.ws.rs.Application", Servers.class.getName());
    context.addServletMappingDecoded("/*", "rest");
  }
}
