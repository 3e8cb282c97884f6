<?php

namespace Pgsleuth;

/** Takes the place of Pdo\Pgsql, which PHP has from 8.4 on. */
class Pgsql extends \Pdo\Pgsql
{
    use Announcing;

    /** Takes the place of PDO::connect(), which picks a class by the DSN. */
    public static function connectToAny(
        string $dsn,
        ?string $username = null,
        #[\SensitiveParameter] ?string $password = null,
        ?array $options = null,
    ): \PDO {
        if (str_starts_with($dsn, 'pgsql:')) {
            return new self($dsn, $username, $password, $options);
        }
        Hook::guard(static fn (): ?Server => Server::of($dsn, null, null));
        return Driver::call(static fn (): \PDO => \PDO::connect($dsn, $username, $password, $options));
    }
}
