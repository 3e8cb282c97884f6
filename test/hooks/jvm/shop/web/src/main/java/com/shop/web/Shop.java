package com.shop.web;

import java.net.URI;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.autoconfigure.domain.EntityScan;

/** Starts, asks itself for the paths that it is given, and stops. */
@SpringBootApplication(scanBasePackages = "com.shop")
@EntityScan("com.shop")
public class Shop {
  public static void main(String[] paths) throws Exception {
    try (var context = SpringApplication.run(Shop.class)) {
      String site = "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
      for (String path : paths) URI.create(site + path).toURL().openStream().readAllBytes();
    }
  }
}
