package com.shop.model;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.util.List;

@Entity @Table(name = "authors")
public class Author {
  @Id public int id;
  @OneToMany @JoinColumn(name = "author_id") public List<Book> books;
}
