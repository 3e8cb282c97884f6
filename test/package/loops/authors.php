<?php

['host' => $host, 'port' => $port, 'path' => $path] = $url = parse_url(getenv('APP_DATABASE'));
$pdo = new PDO("pgsql:host=$host;port=$port;dbname=" . ltrim($path, '/'), $url['user'], $url['pass']);
foreach ($pdo->query('SELECT id, author_id FROM books') as $book) {
    $pdo->prepare('SELECT id, name FROM authors WHERE id = ?')->execute([$book['author_id']]);
}
