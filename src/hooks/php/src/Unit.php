<?php

namespace Pgsleuth;

/** A request, job, command or test that is running. It tells the proxy of its end. */
final class Unit
{
    /** The innermost unit that is not a test. */
    public static ?Unit $current = null;
    public static ?Unit $test = null;
    private static int $lastId = 0;
    /** @var array<string, resource|false> The connection for ends, by the id of the process that opened it. */
    private static array $ends = [];
    /** @var array{string, string}|null Where a proxy listens, and its mark. */
    public static ?array $proxy = null;

    public int $id;
    public ?string $file = null;
    /** How many calls were on the stack when it began. */
    public int $depth = 0;
    private ?string $method = null;
    private ?string $script = null;
    private ?Unit $outer;
    private ?Unit $outerTest;

    private function __construct(private string $kind, private ?string $name, public ?object $request = null)
    {
        [$this->id, $this->outer, $this->outerTest] = [++self::$lastId, self::$current, self::$test];
        [self::$current, self::$test] = $kind === 'test' ? [null, $this] : [$this, self::$test];
    }

    public static function begin(string $kind, ?string $name, ?object $request = null): self
    {
        $unit = new self($kind, $name, $request);
        $calls = array_column(debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS), 'function');
        $unit->depth = count($calls) - array_search('enter', $calls, true) - 1;
        return $unit;
    }

    public static function beginWebRequest(): void
    {
        $unit = new self('request', null);
        $unit->method = $_SERVER['REQUEST_METHOD'] ?? 'GET';
        // SCRIPT_NAME may be the path that was asked for, with its values.
        [$file, $public] = [$_SERVER['SCRIPT_FILENAME'] ?? '', rtrim($_SERVER['DOCUMENT_ROOT'] ?? '', '/') . '/'];
        $unit->script = '/' . (str_starts_with($file, $public) ? substr($file, strlen($public)) : basename($file));
    }

    /** Ends the web server's request, and whatever an `exit` or a fatal error has cut short. */
    public static function endAll(): void
    {
        $isFatal = (error_get_last()['type'] ?? 0) & (E_ERROR | E_PARSE | E_COMPILE_ERROR | E_USER_ERROR);
        while ($unit = self::$current ?? self::$test) {
            Hook::guard(static fn () => $unit->end($isFatal || !$unit->script, (int) http_response_code()));
        }
    }

    public function awaitsRoute(): bool
    {
        return $this->kind === 'request' && $this->name === null;
    }

    public function route(string $pattern): void
    {
        if ($this->awaitsRoute()) {
            $this->name = ($this->method ?? $this->request->getMethod()) . ' ' . ($pattern ?: '/');
        }
    }

    /** With no framework to find a route, a request is named after its script. */
    public function name(): ?string
    {
        $isPlain = $this->script && !class_exists('Symfony\Component\HttpFoundation\Request', false);
        return $this->name ?? ($isPlain ? "$this->method $this->script" : null);
    }

    /** @return array<string, int|string> */
    public function describe(): array
    {
        $more = $this->kind === 'test' ? ['file' => $this->file] : ['kind' => $this->kind];
        return Hook::withoutNulls(['id' => $this->id, 'name' => $this->name()] + $more);
    }

    /** `$status` is that of a request's response. */
    public function end(bool $failed, int $status = 0): void
    {
        [self::$current, self::$test] = [$this->outer, $this->outerTest];
        $door = getenv('PGSLEUTH_HOOK_DOOR');
        [$address, $key] = $door ? ["tcp://127.0.0.1:$door", getenv('PGSLEUTH_HOOK_SECRET')] : self::$proxy;
        if ($address) {
            $hello = Hook::hello();
            $greeting = isset(self::$ends[$hello['process']]) ? '' : Hook::line(['key' => $key, 'hello' => $hello]);
            $socket = self::$ends[$hello['process']] ??= Hook::dial($address, 1);
            $end = Hook::withoutNulls([
                'id' => $this->id, 'kind' => $this->kind, 'name' => $this->name(),
                'failed' => $failed || $status >= 400, 'redirected' => intdiv($status, 100) === 3 ?: null,
            ]);
            if ($socket && !fwrite($socket, $greeting . Hook::line(['end' => $end]))) {
                self::$ends[$hello['process']] = false;
            }
        }
    }
}
