package rest;

import common.Sql;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.NotFoundException;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;

/** The path's last part is the label to send. */
@Path("shelves")
public class Shelves {
  @GET
  @Path("/{label}/")
  public String show(@PathParam("label") String label) {
    Sql.send(label);
    if (label.endsWith("missing")) throw new NotFoundException();
    return label;
  }
}
