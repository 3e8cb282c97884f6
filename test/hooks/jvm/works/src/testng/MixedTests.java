package testng;

import common.Sql;
import org.testng.SkipException;
import org.testng.annotations.AfterClass;
import org.testng.annotations.BeforeMethod;
import org.testng.annotations.DataProvider;
import org.testng.annotations.Test;

/** TestNG's tests and Jupiter's, for one run of the JUnit platform. */
public final class MixedTests {
  private MixedTests() { }

  public static class Ng {
    @BeforeMethod
    public void before() {
      Sql.send("in_fixture");
    }

    @AfterClass
    public void after() {
      Sql.send("after_class");
    }

    @DataProvider
    public Object[][] words() {
      return new Object[][] {{"hush-1"}, {"hush-2"}};
    }

    @Test(dataProvider = "words")
    public void takes(String word) {
      Sql.send("in_rows");
    }

    @Test
    public void fails() {
      throw new AssertionError(Sql.send("in_failing"));
    }

    @Test
    public void skips() {
      throw new SkipException(Sql.send("in_skipped"));
    }
  }

  static class Jupiter {
    @org.junit.jupiter.api.Test
    void passes() {
      Sql.send("in_jupiter");
    }
  }
}
