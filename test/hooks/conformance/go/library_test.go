package main

import (
	"testing"

	"github.com/jackc/pgx/v5"
)

// Go's own tests have no set-up but their code, so the fixture is a tear-down.
func withFixture(t *testing.T) *pgx.Conn {
	conn := connect()
	t.Cleanup(func() { send(conn, "in_fixture") })
	return conn
}

func Test_passes(t *testing.T) {
	send(withFixture(t), "in_passing")
}

func Test_fails(t *testing.T) {
	send(withFixture(t), "in_failing")
	t.Fatal("as planned")
}

func Test_skips(t *testing.T) {
	send(withFixture(t), "in_skipped")
	t.Skip("as planned")
}

func Test_rows(t *testing.T) {
	for _, word := range []string{"hush-1", "hush-2"} {
		t.Run(word, func(t *testing.T) {
			t.Parallel()
			send(withFixture(t), "in_rows")
		})
	}
}
