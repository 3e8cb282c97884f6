// Package testutil holds a fixture in a file that is not named as a test's.
package testutil

import (
	"testing"

	"pgsleuth/shop/store"
)

func Seed(t *testing.T) {
	t.Helper()
	for id := range 12 {
		store.AddTag(id + 1)
	}
}
