package main

import (
	"database/sql"
	"fmt"
	"log"
	"net/http"
	"os"

	_ "github.com/lib/pq"
)

var db = must(sql.Open("postgres", os.Getenv("APP_URL")+"?sslmode=disable"))

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func query(text string, values ...any) (column []string) {
	rows := must(db.Query(text, values...))
	defer rows.Close()
	for rows.Next() {
		var value string
		must(0, rows.Scan(&value))
		column = append(column, value)
	}
	return column
}

func main() {
	http.HandleFunc("GET /books", func(w http.ResponseWriter, _ *http.Request) {
		for _, id := range query("SELECT author_id FROM books") {
			fmt.Fprint(w, query("SELECT name FROM authors WHERE id = $1", id)) // in books
		}
	})
	var cached []string
	http.HandleFunc("GET /featured", func(w http.ResponseWriter, _ *http.Request) {
		if cached == nil {
			for _, id := range query("SELECT author_id FROM books LIMIT 4") {
				cached = append(cached, query("SELECT name FROM authors WHERE id = $1", id)...) // in featured
			}
		}
		fmt.Fprint(w, cached)
	})
	log.Fatal(http.ListenAndServe("127.0.0.1:"+os.Getenv("PORT"), nil))
}
