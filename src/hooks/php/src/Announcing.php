<?php

namespace Pgsleuth;

/**
 * Leads a PDO through the proxy, and announces its statements. It changes none of them. The methods declare no return
 * types, because the app's own subclass may override them without any.
 */
trait Announcing
{
    public function __construct(
        string $dsn,
        ?string $username = null,
        #[\SensitiveParameter] ?string $password = null,
        ?array $options = null,
    ) {
        $server = Hook::guard(static fn (): ?Server => Server::of($dsn, $username, $password));
        $isPersistent = !empty($options[\PDO::ATTR_PERSISTENT]);
        $wasLed = $server && Hook::guard(function () use ($server, $username, $options, $isPersistent): bool {
            static $trials = [];
            [$dsn, $password] = $server->askDoor();
            try {
                // PHP crashes if one object tries twice for a persistent connection, so another tries first.
                // That one is kept, as freeing it would roll back the connection's transaction.
                if ($dsn && $isPersistent) {
                    $trials[] = new \PDO($dsn, $username, $password, $options);
                }
                return $dsn && parent::__construct($dsn, $username, $password, $options) === null;
            } catch (\Exception | \TypeError | \ValueError) {
                return false;
            }
        });
        if (!$wasLed) {
            Driver::call(fn () => parent::__construct($dsn, $username, $password, $options));
        }
        Hook::guard(function () use ($server, $wasLed, $isPersistent): void {
            if ($proxy = $server?->findProxy($wasLed)) {
                [$backend] = sscanf(parent::getAttribute(\PDO::ATTR_SERVER_INFO), 'PID: %d');
                Channel::open($this, $proxy, $backend, $isPersistent);
            }
        });
    }

    #[\ReturnTypeWillChange]
    public function prepare(string $query, array $options = [])
    {
        if (!Channel::exists($this)) {
            return Driver::call(fn () => parent::prepare($query, $options));
        }
        $class = ($options[\PDO::ATTR_STATEMENT_CLASS] ?? parent::getAttribute(\PDO::ATTR_STATEMENT_CLASS))[0] ?? null;
        $options = ($class === \PDOStatement::class ? [\PDO::ATTR_STATEMENT_CLASS => [Statement::class]] : []) + $options;
        $statement = Driver::call(fn () => parent::prepare($query, $options));
        if ($statement instanceof Statement) {
            Channel::share($this, $statement);
        } else {
            // The hook will not see this one run, so the place that prepares it is the best that it has.
            Channel::announce($this);
        }
        return $statement;
    }

    #[\ReturnTypeWillChange]
    public function query(string $query, ?int $fetchMode = null, mixed ...$fetchModeArgs)
    {
        return Driver::announceAndCall($this, fn () => parent::query($query, $fetchMode, ...$fetchModeArgs));
    }

    #[\ReturnTypeWillChange]
    public function exec(string $statement)
    {
        return Driver::announceAndCall($this, fn () => parent::exec($statement));
    }

    #[\ReturnTypeWillChange]
    public function lastInsertId(?string $name = null)
    {
        return Driver::announceAndCall($this, fn () => parent::lastInsertId($name));
    }

    #[\ReturnTypeWillChange]
    public function beginTransaction()
    {
        return Driver::announceAndCall($this, fn () => parent::beginTransaction());
    }

    #[\ReturnTypeWillChange]
    public function commit()
    {
        return Driver::announceAndCall($this, fn () => parent::commit());
    }

    #[\ReturnTypeWillChange]
    public function rollBack()
    {
        return Driver::announceAndCall($this, fn () => parent::rollBack());
    }
}
