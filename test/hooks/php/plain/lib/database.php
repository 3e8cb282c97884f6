<?php

class Database extends PDO
{
    public function prepare($query, $options = []): PDOStatement|false
    {
        return parent::prepare($query, $options);
    }
}

$url = parse_url(getenv('APP_URL'));
$dsn = "pgsql:host=$url[host];port=$url[port];dbname=" . substr($url['path'], 1);
return new Database($dsn, $url['user'], $url['pass'], [PDO::ATTR_PERSISTENT => true]);
