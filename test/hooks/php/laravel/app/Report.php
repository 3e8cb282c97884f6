<?php

namespace App;

use PDO;

class Report
{
    public function names()
    {
        ['host' => $host, 'port' => $port, 'database' => $name] = $own = config('database.connections.pgsql');
        $pdo = new PDO("pgsql:host=$host;port=$port;dbname=$name", $own['username'], $own['password']);
        $find = $pdo->prepare('SELECT name FROM authors WHERE id = ?');
        foreach ($pdo->query('SELECT author_id FROM posts') as [$id]) {
            $find->execute([$id]); // LOOP bare
        }
    }
}
