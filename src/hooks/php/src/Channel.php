<?php

namespace Pgsleuth;

/** PHP cannot write to PDO's socket, so each connection has a side channel to the proxy for its context. */
final class Channel
{
    /** @var \WeakMap<object, Channel>|null By each PDO and each of its statements. */
    private static ?\WeakMap $byOwner = null;
    /** @var array<string, Channel> Several PDOs may share one persistent connection. */
    private static array $persistent = [];

    private ?string $greetedAs = null;
    /** @var list<mixed> What the last context was made from. */
    private array $last = [];
    /** @var array<int, true> The stacks whose frames have been sent. */
    private array $known = [];

    /** @param resource|null $socket */
    private function __construct(private mixed $socket, private bool $isConfirmed)
    {
    }

    /** `$backend` is the id of the connection's server process, by which the proxy finds the connection. */
    public static function open(\PDO $pdo, string $address, int $backend, bool $isPersistent): void
    {
        $channel = self::$persistent["$address $backend"] ?? null;
        if (!$channel) {
            $socket = Hook::dial($address, 15);
            $greeting = Hook::line(['backend' => $backend]);
            $answer = $socket && fwrite($socket, $greeting) ? json_decode((string) fgets($socket), true) : null;
            if (!isset($answer['mark'])) {
                Hook::note('stepped-aside', 'the proxy took no context for a connection');
                return;
            }
            Unit::$proxy ??= [$address, $answer['mark']];
            $channel = new self($socket, $answer['confirms']);
        }
        self::$persistent += $isPersistent ? ["$address $backend" => $channel] : [];
        self::$byOwner ??= new \WeakMap();
        self::$byOwner[$pdo] = $channel;
    }

    public static function exists(\PDO $pdo): bool
    {
        return isset(self::$byOwner[$pdo]);
    }

    public static function share(\PDO $pdo, \PDOStatement $statement): void
    {
        self::$byOwner[$statement] = self::$byOwner[$pdo];
    }

    /** Sends the context for what a PDO or a statement is about to do. */
    public static function announce(object $owner): void
    {
        $channel = self::$byOwner[$owner] ?? null;
        if ($channel?->socket) {
            Hook::guard(static fn () => $channel->sendContext());
        }
    }

    private function sendContext(): void
    {
        [$stack, $unit, $test, $hello] = [Stack::current(), Unit::$current, Unit::$test, Hook::hello()];
        $messages = Models::takeNews();
        $now = [$stack, $unit?->id, $unit?->name(), $test?->id, $hello['process']];
        if ($now !== $this->last) {
            $messages[] = [
                'unit' => $unit?->describe(),
                'test' => $test?->describe(),
                'phase' => $stack->phase,
                'library' => $stack->library,
                'stack' => $stack->number,
                'frames' => $stack->number !== null && isset($this->known[$stack->number]) ? null : $stack->frames,
            ];
            [$this->last, $this->known[$stack->number ?? -1]] = [$now, true];
        }
        if ($this->greetedAs !== $hello['process']) {
            [$messages[0]['hello'], $this->greetedAs] = [$hello, $hello['process']];
        }
        if ($messages) {
            $this->send(implode(array_map([Hook::class, 'line'], $messages)), count($messages));
        }
    }

    /** Across a network a statement could overtake its context, so there the proxy confirms each line with a byte. */
    private function send(string $lines, int $count): void
    {
        $isSent = fwrite($this->socket, $lines) === strlen($lines);
        if (!$isSent || ($this->isConfirmed && strlen((string) stream_get_contents($this->socket, $count)) < $count)) {
            $this->socket = null;
        }
    }
}
