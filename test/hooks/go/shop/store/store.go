// Package store has loops through GORM, pgx and lib/pq. A comment marks each line that a finding must name.
package store

import (
	"context"
	"database/sql"
	"os"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	_ "github.com/lib/pq"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
)

type Author struct {
	ID   int
	Name string
}

type Book struct {
	ID       int
	AuthorID int
	Writer   *Author `gorm:"foreignKey:AuthorID"`
}

var (
	ctx  = context.Background()
	url  = os.Getenv("APP_URL")
	orm  = Must(gorm.Open(postgres.Open(url)))
	pool = Must(pgxpool.New(ctx, url))
	db   = Must(sql.Open("postgres", url+"?sslmode=disable"))
)

func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Send runs a statement by which a test can find its context.
func Send(label string) { Must(pool.Exec(ctx, "SELECT id AS "+label+" FROM books LIMIT 1")) }

func Books() (books []Book) {
	orm.Find(&books)
	for at := range books {
		orm.First(&books[at].Writer, books[at].AuthorID) // by GORM
	}
	return books
}

func bookIDs() []int {
	return Must(pgx.CollectRows(Must(pool.Query(ctx, "SELECT id FROM books")), pgx.RowTo[int]))
}

func CountReviews() {
	var group sync.WaitGroup
	for _, id := range bookIDs() {
		group.Go(func() {
			Must(pool.Exec(ctx, "SELECT count(*) FROM reviews WHERE book_id = $1", id)) // in goroutines
		})
	}
	group.Wait()
}

// Prices has text that could be taken for the end of its loop.
func Prices() {
	for _, id := range bookIDs() {
		const query = `
SELECT amount, '}' AS brace FROM prices
WHERE book_id = $1` // }
		queryPrice(query, id, '}') // by lib/pq
	}
}

func Stock(id int) { Must(pool.Exec(ctx, "SELECT copies FROM stocks WHERE book_id = $1", id)) }

func AddTag(id int) { Must(pool.Exec(ctx, "INSERT INTO tags (book_id) VALUES ($1)", id)) }

func Stocks() {
	for _, id := range bookIDs() {
		Stock(id)
	}
}
