<?php

// Prints all that an app can see of PDO, which must be the same with the hook and without.

class OwnStatement extends PDOStatement
{
}

function attempt(callable $work): void
{
    try {
        echo json_encode($work()), "\n";
    } catch (PDOException $error) {
        $trace = $error->getTrace()[0];
        echo json_encode([$error->getMessage(), $error->errorInfo, $error->getFile(), $error->getLine(), $trace['function']]), "\n";
    }
}

set_error_handler(fn ($level, $message) => print("warning: $message\n"));
$url = parse_url(getenv('APP_URL'));
$dsn = "pgsql:host=$url[host];port=$url[port];dbname=" . substr($url['path'], 1) . ";application_name='it\\'s me'";
$ways = [
    [],
    [PDO::ATTR_EMULATE_PREPARES => true],
    [PDO::ATTR_PERSISTENT => true],
    [PDO::ATTR_PERSISTENT => true, PDO::ATTR_ERRMODE => PDO::ERRMODE_SILENT],
    [PDO::ATTR_STATEMENT_CLASS => [OwnStatement::class]],
];
foreach ($ways as $options) {
    attempt(fn () => new PDO($dsn, $url['user'], 'wrong', $options));
    $pdo = PHP_VERSION_ID >= 80400 && !$options
        ? PDO::connect($dsn, $url['user'], $url['pass'])
        : new PDO($dsn, $url['user'], $url['pass'], $options);
    $own = $pdo->prepare('SELECT query, application_name, ?::int FROM pg_stat_activity WHERE pid = pg_backend_pid()');
    attempt(fn () => [$own->execute([1]), $own->fetchAll(), $own->queryString, $own instanceof OwnStatement]);
    attempt(fn () => [$pdo instanceof Pdo\Pgsql, $pdo->getAttribute(PDO::ATTR_STATEMENT_CLASS)]);
    attempt(fn () => $pdo->query('SELECT id, name FROM authors ORDER BY id', PDO::FETCH_COLUMN, 1)->fetchAll());
    $pdo->beginTransaction();
    attempt(fn () => $pdo->prepare('SELECT missing FROM authors')->execute());
    attempt(fn () => [$pdo->exec('SELECT 1 AS in_failed'), $pdo->errorInfo()]);
    attempt(fn () => $own->execute([2]));
    attempt(fn () => [$pdo->inTransaction(), $pdo->rollBack(), $own->execute([3])]);
    attempt(fn () => $pdo->query('SELECT 1 AS recovered')->fetchAll());
}

// A second object for a persistent connection must leave the first one's transaction open.
$first = new PDO($dsn, $url['user'], $url['pass'], $ways[2]);
$first->beginTransaction();
$second = new PDO($dsn, $url['user'], $url['pass'], $ways[2]);
attempt(fn () => [$first->inTransaction(), $second->rollBack()]);

// A connection closes when the app lets go of it.
$reference = WeakReference::create($pdo);
unset($pdo, $own);
attempt(fn () => [$reference->get(), error_get_last()]);
