package press;

import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;

public interface Readers extends JpaRepository<Reader, Long> {
  List<Reader> findByOrderById();
}
