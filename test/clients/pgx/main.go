package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func sqlState(err error) string {
	var failure *pgconn.PgError
	if !errors.As(err, &failure) {
		panic(err)
	}
	return failure.Code
}

func main() {
	config := must(pgx.ParseConfig(os.Getenv("DATABASE_URL") + "?max_protocol_version=" + os.Getenv("PROTOCOL")))
	cancelled := make(chan error)
	config.OnNotice = func(conn *pgconn.PgConn, _ *pgconn.Notice) {
		go func() { cancelled <- conn.CancelRequest(ctx) }()
	}
	db := must(pgx.ConnectConfig(ctx, config))
	defer db.Close(ctx)
	fmt.Println(len(db.PgConn().SecretKey()), db.Ping(ctx))
	show := func(sql string, values ...any) {
		fmt.Println(must(pgx.CollectRows(must(db.Query(ctx, sql, values...)), pgx.RowToMap)))
	}

	type book struct {
		Author    int64
		Publisher pgtype.UUID
	}
	rows := must(db.Query(ctx, "SELECT author_id, publisher_id FROM books ORDER BY id"))
	for _, book := range must(pgx.CollectRows(rows, pgx.RowToStructByPos[book])) {
		show("SELECT name FROM authors WHERE id = $1", book.Author)
		show("SELECT name FROM publishers WHERE id = $1", pgx.QueryExecModeSimpleProtocol, book.Publisher)
	}

	for _, mode := range []pgx.QueryExecMode{
		pgx.QueryExecModeCacheStatement,
		pgx.QueryExecModeCacheDescribe,
		pgx.QueryExecModeDescribeExec,
		pgx.QueryExecModeExec,
	} {
		show("SELECT $1::int[] AS ids, $2::text AS absent", mode, []int32{200, 201}, nil)
	}

	batch := &pgx.Batch{}
	for _, id := range []int{1, 2, 1, 3} {
		batch.Queue("INSERT INTO notes (id) VALUES ($1)", id)
	}
	fmt.Println(sqlState(db.SendBatch(ctx, batch).Close()))
	notes := pgx.CopyFromRows([][]any{{1, "one"}, {2, nil}})
	fmt.Println(must(db.CopyFrom(ctx, pgx.Identifier{"notes"}, []string{"id", "body"}, notes)))
	if err := db.DeallocateAll(ctx); err != nil {
		panic(err)
	}
	show("SELECT * FROM notes ORDER BY id")

	_, err := db.Exec(ctx, "DO $$ BEGIN RAISE NOTICE 'asleep'; PERFORM pg_sleep(60); END $$")
	fmt.Println(sqlState(err), <-cancelled)
}
