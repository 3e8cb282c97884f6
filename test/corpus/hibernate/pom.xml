<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>pgsleuth.corpus</groupId>
  <artifactId>hibernate</artifactId>
  <version>1</version>

  <dependencies>
    <dependency>
      <groupId>org.postgresql</groupId>
      <artifactId>postgresql</artifactId>
      <version>42.7.15</version>
    </dependency>
  </dependencies>

  <!-- Both versions implement jakarta.persistence, so one source tree serves both. -->
  <profiles>
    <profile>
      <id>hibernate5</id>
      <dependencies>
        <dependency>
          <groupId>org.hibernate</groupId>
          <artifactId>hibernate-core-jakarta</artifactId>
          <version>5.6.15.Final</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>hibernate7</id>
      <dependencies>
        <dependency>
          <groupId>org.hibernate.orm</groupId>
          <artifactId>hibernate-core</artifactId>
          <version>7.4.17.Final</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
