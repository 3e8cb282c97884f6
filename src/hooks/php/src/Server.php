<?php

namespace Pgsleuth;

/** The Postgres server that a DSN names, and the way to it through the proxy. */
final class Server
{
    private const SETTING = '~\G\s*(\w+)\s*=\s*(?:\'((?:[^\'\\\\]|\\\\.)*)\'|((?:[^\s\\\\]|\\\\.)*))~s';
    private const URL = '~^postgres(?:ql)?://(?:(?<user>[^:@/]*)(?::(?<password>[^@/]*))?@)?'
        . '(?|\[(?<host>[^]]*)]|(?<host>[^:/?,]*))(?::(?<port>\d+))?(?:/(?<dbname>[^?]*))?(?:\?(?<query>.*))?$~s';
    private const TOLD = '~^(host|hostaddr|port|user|password|dbname|service|passfile|channel_binding|gssencmode|ssl\w+)$~';
    private const VARIABLES = [
        'host' => 'PGHOST', 'hostaddr' => 'PGHOSTADDR', 'port' => 'PGPORT', 'user' => 'PGUSER', 'dbname' => 'PGDATABASE',
        'password' => 'PGPASSWORD', 'passfile' => 'PGPASSFILE', 'service' => 'PGSERVICE', 'sslmode' => 'PGSSLMODE',
        'sslrootcert' => 'PGSSLROOTCERT', 'sslcert' => 'PGSSLCERT', 'sslkey' => 'PGSSLKEY', 'sslcrl' => 'PGSSLCRL',
        'channel_binding' => 'PGCHANNELBINDING', 'gssencmode' => 'PGGSSENCMODE',
    ];
    private const OTHER_DATABASES = ['sqlite' => 'SQLite', 'mysql' => 'MySQL'];

    /** @var array<string, string> What libpq would use. */
    private array $settings;
    private ?int $proxyPort = null;
    private string $whyNotLed = 'the login through the proxy failed';

    /**
     * @param array<string, string> $given The DSN's settings.
     * @param array<string, ?string> $login
     */
    private function __construct(private array $given, array $login)
    {
        $variables = array_map(static fn (string $name): string => (string) getenv($name, true), self::VARIABLES);
        $login = Hook::withoutNulls($login);
        $this->settings = array_diff((PHP_VERSION_ID < 80400 ? $login + $given : $given + $login), ['']);
        $this->settings += array_diff($variables, ['']);
    }

    public static function of(string $dsn, ?string $user, ?string $password): ?self
    {
        [$driver, $rest] = explode(':', $dsn, 2) + ['', ''];
        if (isset(self::OTHER_DATABASES[$driver])) {
            Hook::note('other-database', self::OTHER_DATABASES[$driver]);
        }
        $given = $driver === 'pgsql' ? self::keywordsIn(strtr($rest, ';', ' ')) : null;
        return $given === null ? null : new self($given, ['user' => $user, 'password' => $password]);
    }

    /** Gives the string for a call of `pg_connect`: one that leads through the proxy if a login by it works. */
    public static function leadNative(mixed $text): mixed
    {
        return Hook::guard(static function () use ($text): ?string {
            $given = is_string($text) ? self::partsOfUrl($text) ?? self::keywordsIn($text) : null;
            [$keywords, $password] = $given === null ? null : (new self($given, []))->askDoor();
            $led = $keywords ? "$keywords " . self::keyword('password', $password ?? '') : null;
            // PHP hands the same connection to the app's own call.
            return $led && function_exists('pg_connect') && pg_connect($led) ? $led : null;
        }) ?? $text;
    }

    /** @return array<string, string>|null */
    private static function keywordsIn(string $text): ?array
    {
        preg_match_all(self::SETTING, $text, $found);
        $unescape = static fn (string $quoted, string $bare): string => preg_replace('~\\\\(.)~s', '$1', $quoted . $bare);
        $isWhole = rtrim(implode($found[0])) === rtrim($text);
        return $isWhole ? array_combine($found[1], array_map($unescape, $found[2], $found[3])) : null;
    }

    /** @return array<string, string>|null */
    private static function partsOfUrl(string $text): ?array
    {
        if (!preg_match(self::URL, $text, $found)) {
            return null;
        }
        $parts = array_filter(array_diff($found, ['']), 'is_string', ARRAY_FILTER_USE_KEY);
        foreach (array_filter(explode('&', $parts['query'] ?? '')) as $option) {
            [$name, $value] = explode('=', $option, 2) + ['', ''];
            $parts[$name] = $value;
        }
        return array_map('rawurldecode', array_diff_key($parts, ['query' => true]));
    }

    private static function keyword(string $name, string $value): string
    {
        return "$name='" . addcslashes($value, "'\\") . "'";
    }

    /** @return array{string, ?string}|null libpq's keywords and the password for the port that the door names. */
    public function askDoor(): ?array
    {
        $port = getenv('PGSLEUTH_HOOK_DOOR');
        $door = $port ? Hook::dial("tcp://127.0.0.1:$port", 15) : false;
        $told = array_intersect_key($this->settings, array_flip(preg_grep(self::TOLD, array_keys($this->settings))));
        $question = Hook::line(['secret' => getenv('PGSLEUTH_HOOK_SECRET'), 'settings' => (object) $told]);
        $answer = $door && fwrite($door, $question) ? json_decode((string) fgets($door), true) : null;
        if (!isset($answer['port'])) {
            $this->whyNotLed = $answer['refused'] ?? 'pgsleuth did not answer';
            return null;
        }
        $this->proxyPort = $answer['port'];
        $settings = ['host' => '127.0.0.1', 'hostaddr' => '127.0.0.1', 'port' => $this->proxyPort, 'sslmode' => 'disable']
            + array_intersect_key(['gssencmode' => 'disable', 'sslnegotiation' => 'postgres', 'sslrootcert' => ''], $told)
            + array_diff_key($this->given, ['password' => true]);
        $keywords = implode(' ', array_map([self::class, 'keyword'], array_keys($settings), $settings));
        return [$keywords, $answer['password'] ?? $told['password'] ?? null];
    }

    /** Where the proxy listens that the new connection goes to. If it goes to none, a note says so. */
    public function findProxy(bool $wasLed): ?string
    {
        if ($wasLed) {
            return "tcp://127.0.0.1:$this->proxyPort";
        }
        $port = $this->settings['port'] ?? '5432';
        $host = $this->settings['hostaddr'] ?? $this->settings['host'] ?? null;
        $host ??= file_exists("/var/run/postgresql/.s.PGSQL.$port") ? '/var/run/postgresql' : '/tmp';
        $name = $host[0] === '/' ? "$host/.s.PGSQL.$port" : (str_contains($host, ':') ? "[$host]:$port" : "$host:$port");
        $address = ($host[0] === '/' ? 'unix://' : 'tcp://') . $name;
        // Postgres ignores a caller that says nothing, and the proxy answers with its name.
        $probe = Hook::dial($address, 2);
        if ($probe && stream_socket_shutdown($probe, STREAM_SHUT_WR) && fgets($probe, 16) === "pgsleuth\n") {
            return $address;
        }
        Hook::note('unseen', "$name, as $this->whyNotLed", ['server' => $name]);
        return null;
    }
}
