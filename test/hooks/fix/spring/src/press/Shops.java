package press;

import org.springframework.data.jpa.repository.JpaRepository;

public interface Shops extends JpaRepository<Shop, Long> { }
