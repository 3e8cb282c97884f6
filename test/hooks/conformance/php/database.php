<?php

function connect(): PDO
{
    $url = parse_url(getenv('APP_URL'));
    $dsn = "pgsql:host=$url[host];port=$url[port];dbname=" . substr($url['path'], 1);
    return new PDO($dsn, $url['user'], $url['pass'] ?? null);
}

function send(string $label, ?PDO $connection = null): void
{
    static $shared;
    ($connection ?? ($shared ??= connect()))->query("SELECT 1 AS $label");
}
