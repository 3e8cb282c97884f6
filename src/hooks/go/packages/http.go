//go:build ignore

package http

import "fmt"

func pgsleuthRoute(mux *ServeMux, r *Request) {
	handler, pattern := mux.Handler(r)
	// For a redirect, the "pattern" may be the path itself.
	if _, redirects := handler.(*redirectHandler); !redirects {
		fmt.Pgsleuth.Route(r.Method, r.URL.Path, pattern)
	}
}
