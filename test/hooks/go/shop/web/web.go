// Package web has a route in each router.
package web

import (
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/go-chi/chi/v5"
	"github.com/gorilla/mux"
	"github.com/labstack/echo/v4"

	"pgsleuth/shop/store"
)

func sending(label string) http.HandlerFunc {
	return func(http.ResponseWriter, *http.Request) { store.Send(label) }
}

func ServeMux() http.Handler {
	inner := http.NewServeMux()
	inner.Handle("GET /books/{id}", sending("in_stripped"))
	outer := http.NewServeMux()
	outer.Handle("/api/v1/", http.StripPrefix("/api/v1", inner))
	outer.HandleFunc("GET /books", func(http.ResponseWriter, *http.Request) { store.Books() })
	outer.HandleFunc("GET /reviews", func(http.ResponseWriter, *http.Request) { store.CountReviews() })
	outer.HandleFunc("GET /gone", func(w http.ResponseWriter, _ *http.Request) {
		store.Send("in_gone")
		w.WriteHeader(http.StatusGone)
	})
	return outer
}

func Chi() http.Handler {
	router := chi.NewRouter()
	router.Route("/chi/{shelf}", func(shelf chi.Router) { shelf.Get("/books/{id}", sending("in_chi")) })
	return router
}

func Gin() http.Handler {
	gin.SetMode(gin.TestMode)
	router := gin.New()
	router.Group("/gin").GET("/books/:id", func(*gin.Context) { store.Send("in_gin") })
	return router
}

func Gorilla() http.Handler {
	router := mux.NewRouter()
	router.PathPrefix("/gorilla").Subrouter().Handle("/books/{id}", sending("in_gorilla"))
	return router
}

func Echo() http.Handler {
	router := echo.New()
	router.GET("/echo/books/:id", func(echo.Context) error {
		store.Send("in_echo")
		return nil
	})
	return router
}
