package com.shop.web;

import jakarta.servlet.Filter;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.springframework.context.annotation.Bean;
import org.springframework.stereotype.Component;

/** Code of the app that is on every stack, and is never the line to name. */
@Aspect @Component
class Plumbing {
  @Around("within(com.shop.model.Catalog)")
  Object pass(ProceedingJoinPoint call) throws Throwable {
    return call.proceed();
  }

  @Bean
  static Filter passingFilter() {
    return (request, response, chain) -> chain.doFilter(request, response);
  }
}
