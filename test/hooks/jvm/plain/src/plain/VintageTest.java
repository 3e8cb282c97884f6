package plain;

import org.junit.Before;
import org.junit.Test;

public class VintageTest {
  @Before
  public void before() {
    Library.say("before_vintage");
  }

  @Test
  public void runs() {
    Library.say("in_vintage");
  }
}
