package program;

import static program.Database.send;

import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryTest {
  @BeforeEach
  void fixture() {
    send("in_fixture");
  }

  @Test
  void passes() {
    send("in_passing");
  }

  @Test
  void fails() {
    Assertions.fail(send("in_failing"));
  }

  @Test
  void skips() {
    Assumptions.abort(send("in_skipped"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"hush-1", "hush-2"})
  void rows(String word) {
    send("in_rows");
  }
}
