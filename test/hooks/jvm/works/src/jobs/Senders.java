package jobs;

import common.Sql;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.SqlSessionFactoryBuilder;
import org.apache.ibatis.transaction.jdbc.JdbcTransactionFactory;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Several libraries take turns on one connection. */
final class Senders {
  interface Numbers {
    @Select("select 1 as by_mybatis")
    int one();
  }

  private Senders() { }

  static void send() {
    var source = new SingleConnectionDataSource(Sql.URL, true);
    var jooq = DSL.using(source, SQLDialect.POSTGRES);
    jooq.select(DSL.one().as("by_jooq")).fetch();
    JdbcClient.create(source).sql("select 1 as by_client").query().listOfRows();
    var mybatis = new Configuration(new Environment("jobs", new JdbcTransactionFactory(), source));
    mybatis.addMapper(Numbers.class);
    new SqlSessionFactoryBuilder().build(mybatis).openSession().getMapper(Numbers.class).one();
    jooq.connection(connection -> connection.createStatement().execute("select 1 as by_hand"));
  }
}
