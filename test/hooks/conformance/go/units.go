package main

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
)

func units() {
	log.SetOutput(io.Discard)
	conn := connect()
	mux := http.NewServeMux()
	mux.HandleFunc("GET /books/{id}", func(http.ResponseWriter, *http.Request) {
		send(conn, "in_request")
	})
	mux.HandleFunc("GET /missing", func(w http.ResponseWriter, r *http.Request) {
		send(conn, "in_missing")
		http.NotFound(w, r)
	})
	mux.HandleFunc("GET /broken", func(http.ResponseWriter, *http.Request) {
		send(conn, "in_broken")
		panic("as planned")
	})
	mux.HandleFunc("GET /idle", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("GET /moved", func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusFound) })

	// One request has no server, as in most tests.
	mux.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", "/books/hush?token=hush", nil)) // starts
	server := httptest.NewServer(mux)
	for _, path := range []string{"/books/hush?token=hush", "/missing", "/broken", "/idle", "/moved"} {
		request := must(http.NewRequest("GET", server.URL+path, nil))
		// On a connection that was used before, the client would send the broken request again.
		request.Close = true
		request.Header.Set("X-Token", "hush")
		if response, err := http.DefaultClient.Do(request); err == nil { // starts
			response.Body.Close()
		}
	}
	server.Close()
	send(conn, "afterwards")
}
