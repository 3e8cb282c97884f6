// Benchmark serves itself pages that have a loop of lookups, and prints how many milliseconds that took.
package main

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"time"

	"pgsleuth/shop/store"
)

func main() {
	work := map[string]func(){
		"GORM":   func() { store.Books() },
		"pgx":    store.Stocks,
		"lib/pq": store.Prices,
	}[os.Args[1]]
	mux := http.NewServeMux()
	mux.HandleFunc("GET /shelves/{id}", func(http.ResponseWriter, *http.Request) { work() })
	start := time.Now()
	for range store.Must(strconv.Atoi(os.Args[2])) {
		mux.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/shelves/1", nil))
	}
	fmt.Println("elapsed", time.Since(start).Seconds()*1000)
}
