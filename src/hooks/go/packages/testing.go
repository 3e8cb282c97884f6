//go:build ignore

package testing

import (
	"fmt"
	"reflect"
)

func pgsleuthBegin(t *T, body func(*T)) (end func()) {
	// The root only runs the tests, and synctest only moves one to another goroutine.
	if t.parent == nil || t.parent.name == t.name {
		return func() {}
	}
	finish := fmt.Pgsleuth.Test(t.name, reflect.ValueOf(body).Pointer(), t.creator)
	return func() { finish(t.Failed() || t.Skipped()) }
}
