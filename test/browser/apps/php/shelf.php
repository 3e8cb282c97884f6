<?php

use Symfony\Component\HttpFoundation\Request;
use Symfony\Component\Routing;

require 'Symfony/Component/HttpFoundation/autoload.php';
require 'Symfony/Component/Routing/autoload.php';

function query(string $sql, mixed ...$values): array
{
    static $pdo;
    ['host' => $host, 'port' => $port, 'path' => $path] = $url = parse_url(getenv('APP_URL'));
    $pdo ??= new PDO("pgsql:host=$host;port=$port;dbname=" . ltrim($path, '/'), $url['user'], $url['pass']);
    $statement = $pdo->prepare($sql);
    $statement->execute($values);
    return $statement->fetchAll(PDO::FETCH_COLUMN);
}

$routes = new Routing\RouteCollection();
foreach (['books', 'featured', 'ready'] as $name) {
    $routes->add($name, new Routing\Route("/$name"));
}
$matcher = new Routing\Matcher\UrlMatcher($routes, new Routing\RequestContext());
$route = $matcher->matchRequest(Request::createFromGlobals())['_route'];

if ($route === 'books') {
    foreach (query('SELECT author_id FROM books') as $id) {
        echo query('SELECT name FROM authors WHERE id = ?', $id)[0]; // in books
    }
} elseif ($route === 'featured' && !file_exists('cached')) {
    foreach (query('SELECT author_id FROM books LIMIT 4') as $id) {
        file_put_contents('cached', query('SELECT name FROM authors WHERE id = ?', $id), FILE_APPEND); // in featured
    }
}
