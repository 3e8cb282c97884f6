package com.shop.model;

import jakarta.persistence.EntityManager;
import java.util.List;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;

@Service @Transactional
public class Catalog {
  private final EntityManager entities;

  public Catalog(EntityManager entities) {
    this.entities = entities;
  }

  public List<Author> authors() {
    return entities.createQuery("from Author", Author.class).getResultList();
  }

  public int countBooks() {
    int count = 0;
    for (Author author : authors()) count += author.books.size();
    return count;
  }

  public int countBooksOf(int author) {
    return entities.find(Author.class, author).books.size();
  }
}
