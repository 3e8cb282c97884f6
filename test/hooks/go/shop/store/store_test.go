package store_test

import (
	"context"
	"database/sql"
	"fmt"
	"os"
	"runtime/pprof"
	"strings"
	"testing"

	"pgsleuth/shop/store"
	"pgsleuth/shop/testutil"
)

func TestMain(m *testing.M) {
	store.Send("in_main")
	os.Exit(m.Run())
}

func TestOwnLoop(t *testing.T) {
	testutil.Seed(t)
	for id := range 12 {
		store.Stock(id + 1)
	}
}

// Its name begins as TestMain's does.
func TestMainLoop(t *testing.T) {
	for range 2 {
		store.Prices()
	}
}

func TestNames(t *testing.T) {
	t.Run("written out", func(t *testing.T) {
		for number := range 2 {
			t.Run(fmt.Sprint("hush ", number), func(*testing.T) { store.Send("in_subtest") })
		}
	})
}

func TestProfilerLabels(t *testing.T) {
	var profile strings.Builder
	pprof.Do(context.Background(), pprof.Labels("shelf", "7"), func(context.Context) {
		store.Send("in_labels")
		pprof.Lookup("goroutine").WriteTo(&profile, 1)
	})
	if strings.Count(profile.String(), "# labels:") != strings.Count(profile.String(), `# labels: {"shelf":"7"}`) ||
		!strings.Contains(profile.String(), "shelf") {
		t.Error(profile.String())
	}
}

func TestOtherDatabase(*testing.T) {
	sql.Open("sqlite3", ":memory:")
}
