package plain;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryTest {
  @BeforeAll
  static void beforeAll() {
    Library.say("before_all");
  }

  @BeforeEach
  void beforeEach() {
    Library.say("before_each");
  }

  @AfterEach
  void afterEach() {
    Library.say("after_each");
  }

  @AfterAll
  static void afterAll() {
    Library.say("after_all");
  }

  @Test
  void countsBooks() throws Exception {
    try (var connection = Library.connect()) {
      assertEquals(16, Library.countBooks(connection));
    }
  }

  @Test
  void startsAThread() throws Exception {
    var thread = new Thread(() -> Library.say("in_thread"));
    thread.start();
    thread.join();
  }

  @ParameterizedTest
  @ValueSource(strings = {"secret", "hidden"})
  void takes(String word) {
    Library.say("in_parameterized");
  }

  @TestFactory
  Stream<DynamicTest> makes() {
    return Stream.of(DynamicTest.dynamicTest("secret", () -> Library.say("in_dynamic")));
  }

  @Nested
  class Inner {
    @Test
    void fails() {
      Library.say("in_nested");
      assertEquals(1, 2);
    }
  }
}
