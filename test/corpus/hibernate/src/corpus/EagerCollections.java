package corpus;

import static corpus.App.list;
import static jakarta.persistence.FetchType.EAGER;

import jakarta.persistence.*;
import java.util.Set;
import org.hibernate.annotations.Fetch;
import org.hibernate.annotations.FetchMode;

/** 4 posts, each with 10 comments and 8 images: joined together, 80 rows a post in place of 19. */
final class EagerCollections {
  static final String SQL = """
      create table posts (id bigint primary key, name text);
      create table comments (id bigint primary key, name text, post_id bigint references posts);
      create table images (id bigint primary key, name text, post_id bigint references posts);
      insert into posts select i, 'Post ' || i from generate_series(1, 4) i;
      insert into comments select i, 'Comment ' || i, i % 4 + 1 from generate_series(1, 40) i;
      insert into images select i, 'Image ' || i, i % 4 + 1 from generate_series(1, 32) i;
      """;

  @Entity @Table(name = "comments") static class Comment extends Named {}
  @Entity @Table(name = "images") static class Image extends Named {}

  @MappedSuperclass
  abstract static class Post extends Named {
    abstract int children();
  }

  @Entity(name = "Post") @Table(name = "posts")
  static class EagerPost extends Post {
    @OneToMany(fetch = EAGER) @JoinColumn(name = "post_id") Set<Comment> comments;
    @OneToMany(fetch = EAGER) @JoinColumn(name = "post_id") Set<Image> images;

    int children() { return comments.size() + images.size(); }
  }

  @Entity(name = "Post") @Table(name = "posts")
  static class LazyPost extends Post {
    @OneToMany @JoinColumn(name = "post_id") Set<Comment> comments;
    @OneToMany @JoinColumn(name = "post_id") Set<Image> images;

    int children() { return comments.size() + images.size(); }
  }

  @Entity(name = "Post") @Table(name = "posts")
  static class SubselectPost extends Post {
    @OneToMany(fetch = EAGER) @JoinColumn(name = "post_id") @Fetch(FetchMode.SUBSELECT) Set<Comment> comments;
    @OneToMany(fetch = EAGER) @JoinColumn(name = "post_id") @Fetch(FetchMode.SUBSELECT) Set<Image> images;

    int children() { return comments.size() + images.size(); }
  }

  static final String ALL = "select p from Post p order by p.id";
  static final String FETCH = "select distinct p from Post p left join fetch p.comments";

  static void addTo(Cases cases) {
    cases.add("eager-collections", finding(EagerPost.class));
    cases.add("eager-collections-lazy", finding(LazyPost.class));
    cases.add("eager-collections-subselect", finding(SubselectPost.class));
    cases.add("eager-collections-list", app(EagerPost.class).gives(72, em -> children(em, ALL)));
    cases.add("eager-collections-list-subselect", app(SubselectPost.class).gives(72, em -> children(em, ALL)));
    cases.add("two-fetch-joins", app(LazyPost.class).gives(72,
        em -> children(em, FETCH + " left join fetch p.images")));
    cases.add("one-collection-per-query", app(LazyPost.class).gives(72, em -> {
      var posts = em.createQuery(FETCH, Post.class).getResultList();
      em.createQuery("select distinct p from Post p left join fetch p.images where p in :posts", Post.class)
          .setParameter("posts", posts).getResultList();
      return posts.stream().mapToLong(Post::children).sum();
    }));
  }

  static App app(Class<?> post) {
    return new App(SQL, post, Comment.class, Image.class);
  }

  static Cases.Case finding(Class<? extends Post> post) {
    return app(post).gives(18, em -> em.find(post, 2L).children());
  }

  static long children(EntityManager em, String query) {
    return list(em, Post.class, query).mapToLong(Post::children).sum();
  }
}
