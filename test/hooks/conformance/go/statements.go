package main

import (
	"os"
	"slices"

	"example.com/dispatcher"
	"github.com/jackc/pgx/v5"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
)

type Book struct {
	ID    int
	Title string
}

func inner(conn *pgx.Conn) {
	send(conn, "plain")
}

func outer(conn *pgx.Conn) {
	inner(conn)
}

func descend(conn *pgx.Conn, depth int) {
	if depth > 0 {
		descend(conn, depth-1)
		return
	}
	send(conn, "in_depth")
}

func statements() {
	conn := connect()
	outer(conn)
	must(conn.Exec(ctx, "SELECT $1::text AS with_value", "hush"))
	for range 3 {
		send(conn, "in_loop")
	}
	_ = slices.ContainsFunc([]int{1, 2, 3}, func(int) bool {
		send(conn, "in_iterator")
		return false
	})
	dispatcher.Dispatch(func() { send(conn, "in_callback") }, 6)
	descend(conn, 40)
	send(connect(), "second")
	db := must(gorm.Open(postgres.Open(os.Getenv("APP_URL"))))
	must(0, db.Where("title <> 'by_orm'").Find(&[]Book{}).Error)
	send(conn, "after_orm")
}
