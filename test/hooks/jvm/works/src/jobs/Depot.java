package jobs;

import com.google.common.eventbus.AsyncEventBus;
import com.google.common.eventbus.Subscribe;
import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Envelope;
import common.Sql;
import jakarta.jms.Message;
import jakarta.jms.MessageListener;
import jakarta.jms.Session;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.quartz.Job;
import org.quartz.JobBuilder;
import org.quartz.JobExecutionContext;
import org.quartz.JobExecutionException;
import org.quartz.Scheduler;
import org.quartz.TriggerBuilder;
import org.springframework.amqp.rabbit.annotation.Queue;
import org.springframework.amqp.rabbit.annotation.RabbitListener;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.jms.annotation.JmsListener;
import org.springframework.jms.core.JmsTemplate;
import org.springframework.kafka.annotation.KafkaListener;
import org.springframework.kafka.core.KafkaTemplate;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;

/** Runs each kind of job, and each listener twice. */
@SpringBootApplication(exclude = DataSourceAutoConfiguration.class)
@EnableScheduling
@EnableAsync
public class Depot {
  private static final int JOBS = 17;
  private static final Semaphore DONE = new Semaphore(0);

  public static void main(String[] args) throws Exception {
    Brokers.start();
    var context = SpringApplication.run(Depot.class, "--logging.level.root=off",
        "--spring.activemq.broker-url=vm://depot?broker.persistent=false&broker.useJmx=false",
        "--spring.kafka.consumer.auto-offset-reset=earliest");
    context.getBean(Depot.class).export();
    var jms = context.getBean(JmsTemplate.class).getConnectionFactory().createConnection();
    var session = jms.createSession(false, Session.AUTO_ACKNOWLEDGE);
    session.createConsumer(session.createQueue("returns")).setMessageListener(new Returns());
    jms.start();
    var channel = context.getBean(RabbitTemplate.class).getConnectionFactory().createConnection().createChannel(false);
    channel.queueDeclare("refunds", false, false, false, null);
    channel.basicConsume("refunds", true, new Refunds());
    for (int i = 0; i < 2; i++) publish(context, "hush " + i);
    boolean done = DONE.tryAcquire(JOBS, 150, TimeUnit.SECONDS);
    jms.close();
    context.close();
    Runtime.getRuntime().halt(done ? 0 : 1);
  }

  @SuppressWarnings("unchecked")
  private static void publish(ApplicationContext context, String text) throws Exception {
    context.getBean(JmsTemplate.class).convertAndSend("restock", text);
    context.getBean(JmsTemplate.class).convertAndSend("returns", text);
    context.getBean(RabbitTemplate.class).convertAndSend("invoices", text);
    context.getBean(RabbitTemplate.class).convertAndSend("refunds", text);
    context.getBean(KafkaTemplate.class).send("orders", text);
    var job = JobBuilder.newJob(Sweep.class).withIdentity(text).build();
    context.getBean(Scheduler.class).scheduleJob(job, TriggerBuilder.newTrigger().build());
  }

  private static void work(String label) {
    Sql.send(label);
    DONE.release();
  }

  @Bean
  ApplicationRunner senders() {
    return arguments -> {
      Senders.send();
      Executors.newSingleThreadExecutor().submit(() -> work("in_own_task")).get();
      // Guava stands for a job queue that the hook does not know.
      var queue = new AsyncEventBus(Executors.newSingleThreadExecutor());
      queue.register(this);
      for (int i = 0; i < 2; i++) queue.post("hush");
    };
  }

  @Subscribe
  void handle(String event) {
    work("in_unknown_job");
  }

  @Scheduled(fixedDelay = 1, timeUnit = TimeUnit.DAYS)
  void chase() {
    work("in_scheduled");
  }

  @Async
  void export() {
    work("in_async");
    throw new IllegalStateException();
  }

  @JmsListener(destination = "restock")
  void restock(String text) {
    work("in_jms");
  }

  @RabbitListener(queuesToDeclare = @Queue("invoices"))
  void invoice(String text) {
    work("in_rabbit");
  }

  @KafkaListener(topics = "orders", groupId = "depot")
  void order(String text) {
    work("in_kafka");
  }

  static class Returns implements MessageListener {
    @Override
    public void onMessage(Message message) {
      work("in_plain_jms");
    }
  }

  static class Refunds extends DefaultConsumer {
    Refunds() {
      super(null);
    }

    @Override
    public void handleDelivery(String tag, Envelope envelope, AMQP.BasicProperties properties, byte[] body) {
      work("in_plain_rabbit");
    }
  }

  public static class Sweep implements Job {
    @Override
    public void execute(JobExecutionContext context) throws JobExecutionException {
      work("in_quartz");
      throw new JobExecutionException();
    }
  }
}
