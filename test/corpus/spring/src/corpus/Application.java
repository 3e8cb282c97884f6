package corpus;

import com.fasterxml.jackson.datatype.hibernate6.Hibernate6Module;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Profile;
import org.springframework.data.jpa.repository.config.EnableJpaRepositories;

@SpringBootApplication(proxyBeanMethods = false)
@EnableJpaRepositories(considerNestedRepositories = true)
class Application {
  /** Makes Jackson write null for whatever is not loaded. */
  @Bean @Profile("hibernate-module")
  Hibernate6Module hibernateModule() {
    return new Hibernate6Module();
  }
}
