package com.shop.web;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.ModelAndView;
import com.shop.model.Author;
import com.shop.model.Catalog;

@RestController
record Pages(Catalog catalog) {
  @GetMapping("/count/{shelf}")
  int count() {
    return catalog.countBooks();
  }

  @GetMapping("/authors/{id}")
  int one(@PathVariable int id) {
    return catalog.countBooksOf(id);
  }

  @GetMapping("/json")
  List<Author> json() {
    return catalog.authors(); // for Jackson
  }

  @GetMapping("/page")
  ModelAndView page() {
    return new ModelAndView("authors", Map.of("authors", catalog.authors()));
  }

  @GetMapping("/later")
  Callable<Integer> later() {
    return catalog::countBooks;
  }
}
