// Connect takes pairs of a driver and a URL. For each it sends a statement, cancels another, and prints how it went.
package main

import (
	"context"
	"database/sql"
	"fmt"
	"net"
	"os"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	_ "github.com/lib/pq"
)

const query = "SELECT ssl FROM pg_stat_ssl, (SELECT id FROM books LIMIT 1) AS book WHERE pid = pg_backend_pid()"

func byPgx(ctx context.Context, url string, hasOwnDialer bool) (encrypted bool, err error) {
	config, err := pgconn.ParseConfig(url)
	if err != nil {
		return false, err
	}
	if hasOwnDialer {
		config.DialFunc = func(context.Context, string, string) (net.Conn, error) {
			return net.Dial(pgconn.NetworkAddress(config.Host, config.Port))
		}
	}
	config.OnNotice = func(conn *pgconn.PgConn, _ *pgconn.Notice) { go conn.CancelRequest(ctx) }
	conn, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return false, err
	}
	defer conn.Close(ctx)
	results, err := conn.Exec(ctx, query).ReadAll() // by pgx
	if err != nil {
		return false, err
	}
	_, err = conn.Exec(ctx, "DO $$ BEGIN RAISE NOTICE 'asleep'; PERFORM pg_sleep(60); END $$").ReadAll()
	return string(results[0].Rows[0][0]) == "t", err
}

func byPq(ctx context.Context, url string) (encrypted bool, err error) {
	db, err := sql.Open("postgres", url)
	if err != nil {
		return false, err
	}
	defer db.Close()
	if err = db.QueryRow(query).Scan(&encrypted); err != nil { // by pq
		return false, err
	}
	ctx, cancel := context.WithTimeout(ctx, 100*time.Millisecond)
	defer cancel()
	_, err = db.ExecContext(ctx, "SELECT pg_sleep(60)")
	return encrypted, err
}

func main() {
	for args := os.Args[1:]; len(args) > 1; args = args[2:] {
		if driver, url := args[0], args[1]; driver == "pq" {
			fmt.Println(byPq(context.Background(), url))
		} else {
			fmt.Println(byPgx(context.Background(), url, driver == "own-dialer"))
		}
	}
}
