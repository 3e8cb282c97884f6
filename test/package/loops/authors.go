package main

import (
	"context"
	"log"
	"os"

	"github.com/jackc/pgx/v5"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	ctx := context.Background()
	conn := must(pgx.Connect(ctx, os.Getenv("APP_DATABASE")))
	defer conn.Close(ctx)
	rows := must(conn.Query(ctx, "SELECT id, author_id FROM books"))
	for _, book := range must(pgx.CollectRows(rows, pgx.RowToStructByPos[struct{ ID, AuthorID int }])) {
		must(conn.Exec(ctx, "SELECT id, name FROM authors WHERE id = $1", book.AuthorID))
	}
}
