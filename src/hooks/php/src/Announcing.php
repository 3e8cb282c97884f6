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
        $led = Hook::guard(static fn (): ?array => $server?->askDoor());
        $wasLed = $led && Hook::guard(fn (): bool => $this->pgsleuthTry("pgsql:$led[0]", $username, $led[1], $options));
        if ($led && !$wasLed && !$isPersistent) {
            // An object's second failure has no message, so a fresh one raises the error if there is one.
            Driver::call(static fn () => new \PDO($dsn, $username, $password, $options));
        }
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

    private function pgsleuthTry(string $dsn, ?string $username, ?string $password, ?array $options): bool
    {
        try {
            // One object must not try twice for a persistent connection, as PHP would free the wrong memory.
            // So another tries first. It is kept, since freeing it would roll back the connection's transaction.
            if (!empty($options[\PDO::ATTR_PERSISTENT])) {
                Driver::$trials["$dsn $username $password"] ??= new \PDO($dsn, $username, $password, $options);
            }
            parent::__construct($dsn, $username, $password, $options);
            return true;
        } catch (\PDOException | \TypeError | \ValueError) {
            return false;
        }
    }
}
