// A fleet of trucks on GORM and pgx, which prepares statements and sends binary values. No foreign key is declared.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"

	"gorm.io/driver/postgres"
	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

var cases = map[string]func(*gorm.DB){}

// check and expect panic, so that a case reads as the workload alone. attempt recovers.
func check(err error) {
	if err != nil {
		panic(err)
	}
}

func expect(got, want int) {
	if got != want {
		panic(fmt.Errorf("got %d, want %d", got, want))
	}
}

// attempt is the program's side of the runner's protocol (see ../program.ts).
func attempt(name, url string) (ok bool) {
	defer func() {
		if problem := recover(); problem != nil {
			fmt.Println("failed:", problem)
		} else {
			fmt.Println("done")
		}
	}()
	work, found := cases[name]
	if !found {
		panic(fmt.Errorf("no case %s", name))
	}
	if url == "" {
		panic(errors.New("set DATABASE_URL to an empty database"))
	}
	db, err := gorm.Open(postgres.Open(url), &gorm.Config{
		DisableForeignKeyConstraintWhenMigrating: true,
		Logger:                                   logger.Discard,
	})
	check(err)
	pool, err := db.DB()
	check(err)
	defer pool.Close()
	pool.SetMaxOpenConns(8)
	pool.SetMaxIdleConns(8)
	loadFixtures(db)
	work(db)
	return true
}

func main() {
	if len(os.Args) > 1 {
		if !attempt(os.Args[1], os.Getenv("DATABASE_URL")) {
			os.Exit(1)
		}
		return
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		fields := strings.Split(lines.Text(), "\t")
		attempt(fields[0], fields[1])
	}
}
