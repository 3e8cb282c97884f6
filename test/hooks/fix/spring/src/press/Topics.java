package press;

import org.springframework.data.jpa.repository.JpaRepository;

public interface Topics extends JpaRepository<Topic, Long> { }
