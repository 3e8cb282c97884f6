package jobs;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.util.Map;
import org.apache.qpid.server.SystemLauncher;
import org.springframework.kafka.test.EmbeddedKafkaKraftBroker;

/** Starts a Kafka broker and an AMQP broker in this process, and tells Spring where they are. */
final class Brokers {
  private Brokers() { }

  static void start() throws Exception {
    var kafka = new EmbeddedKafkaKraftBroker(1, 1, "orders");
    kafka.brokerProperties(Map.of("offsets.topic.num.partitions", "1", "log.cleaner.enable", "false"));
    kafka.afterPropertiesSet();
    System.setProperty("spring.kafka.bootstrap-servers", kafka.getBrokersAsString());

    int port = freePort();
    var settings = Files.writeString(Files.createTempFile("broker", ".json"), """
        {"name": "broker", "modelVersion": "9.0",
         "authenticationproviders": [{"name": "plain", "type": "Plain", "secureOnlyMechanisms": [],
           "users": [{"name": "guest", "password": "guest", "type": "managed"}]}],
         "ports": [{"name": "amqp", "port": %d, "bindingAddress": "127.0.0.1", "authenticationProvider": "plain",
           "virtualhostaliases": [{"name": "default", "type": "defaultAlias"}]}],
         "virtualhostnodes": [{"name": "default", "type": "Memory", "defaultVirtualHostNode": "true",
           "virtualHostInitialConfiguration": "{\\"type\\": \\"Memory\\"}"}]}""".formatted(port));
    new SystemLauncher().startup(Map.of("type", "Memory", "initialConfigurationLocation", settings.toUri().toString()));
    System.setProperty("spring.rabbitmq.addresses", "127.0.0.1:" + port);
  }

  private static int freePort() throws IOException {
    try (var socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
