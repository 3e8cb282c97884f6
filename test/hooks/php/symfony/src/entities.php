<?php

namespace App;

use Doctrine\ORM\Mapping as ORM;

#[ORM\Entity, ORM\Table(name: 'authors')]
class Author
{
    #[ORM\Id, ORM\Column]
    private int $id;
    #[ORM\Column]
    public string $name;
}

#[ORM\Entity, ORM\Table(name: 'posts')]
class Post
{
    #[ORM\Id, ORM\Column]
    public int $id;
    #[ORM\ManyToOne, ORM\JoinColumn(name: 'author_id')]
    public Author $writer;
    #[ORM\OneToMany(mappedBy: 'post', targetEntity: Comment::class), ORM\OrderBy(['id' => 'DESC'])]
    public $replies;
    #[ORM\ManyToMany(targetEntity: Tag::class, inversedBy: 'posts'), ORM\JoinTable(name: 'post_tag')]
    public $tags;
}

#[ORM\Entity, ORM\Table(name: 'comments')]
class Comment
{
    #[ORM\Id, ORM\Column]
    public int $id;
    #[ORM\ManyToOne(inversedBy: 'replies')]
    public Post $post;
}

#[ORM\Entity, ORM\Table(name: 'tags')]
class Tag
{
    #[ORM\Id, ORM\Column]
    public int $id;
    #[ORM\ManyToMany(targetEntity: Post::class, mappedBy: 'tags')]
    public $posts;
}

function posts(): array
{
    return manager()->getRepository(Post::class)->findAll();
}

function manager(): \Doctrine\ORM\EntityManager
{
    $url = parse_url(getenv('APP_URL'));
    $config = \Doctrine\ORM\ORMSetup::createAttributeMetadataConfiguration([], true, dirname(__DIR__) . '/var/proxies');
    $connection = \Doctrine\DBAL\DriverManager::getConnection([
        'driver' => 'pdo_pgsql',
        'password' => $url['pass'],
        'dbname' => substr($url['path'], 1),
    ] + array_intersect_key($url, array_flip(['host', 'port', 'user'])));
    return new \Doctrine\ORM\EntityManager($connection, $config);
}
