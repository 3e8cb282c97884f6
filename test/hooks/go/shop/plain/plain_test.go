// Package plain has a test that Go would cache, and that is quick to build.
package plain

import "testing"

func TestNothing(*testing.T) {}
