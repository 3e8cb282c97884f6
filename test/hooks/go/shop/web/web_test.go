package web

import (
	"net/http"
	"net/http/httptest"
	"testing"

	"pgsleuth/shop/store"
)

func TestRouters(t *testing.T) {
	for path, router := range map[string]http.Handler{
		"/api/v1/books/hush":   ServeMux(),
		"/books":               ServeMux(),
		"/chi/hush/books/hush": Chi(),
		"/gin/books/hush":      Gin(),
		"/gorilla/books/hush":  Gorilla(),
		"/echo/books/hush":     Echo(),
	} {
		router.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest("GET", path, nil))
	}
}

func TestHTTP2(t *testing.T) {
	server := httptest.NewUnstartedServer(ServeMux())
	server.EnableHTTP2 = true
	server.StartTLS()
	defer server.Close()
	for _, path := range []string{"/reviews", "/gone"} {
		store.Must(server.Client().Get(server.URL + path)).Body.Close()
	}
}
