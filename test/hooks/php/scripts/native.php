<?php

foreach (['DATABASE_URL', 'PGHOST', 'PGPORT', 'PGSSLMODE'] as $name) {
    echo json_encode([getenv($name), $_ENV[$name] ?? null, $_SERVER[$name] ?? null]), "\n";
}

$connections = [
    pg_connect(getenv('DATABASE_URL')),
    \pg_connect(true ? "application_name='by keywords'" : null, PGSQL_CONNECT_FORCE_NEW),
    pg_pconnect(''),
];
foreach ($connections as $at => $connection) {
    $sql = "SELECT current_setting('application_name'), count(*) AS n$at FROM posts";
    echo json_encode(pg_fetch_row(pg_query($connection, $sql))), "\n";
}

var_dump(@pg_connect('password=wrong'));
echo json_encode(error_get_last()), "\n";
