package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/jackc/pgx/v5"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func connect() *pgx.Conn { return must(pgx.Connect(ctx, os.Getenv("APP_URL"))) }

func send(conn *pgx.Conn, label string) { must(conn.Exec(ctx, "SELECT 1 AS "+label)) }

func connectTwice() {
	for range 2 {
		conn := connect()
		send(conn, "connected")
		fmt.Printf("server %s:%d\n", conn.Config().Host, conn.Config().Port)
		conn.Close(ctx)
	}
}

func environment() {
	show := func(word string, lines []string) {
		for _, line := range lines {
			fmt.Println(word, line)
		}
	}
	show("own", os.Environ())
	children := map[string][]string{
		"inherited": nil,
		"emptied":   {"KEPT=1"},
		"changed":   append(os.Environ(), "STAGE_HOST=elsewhere"),
	}
	for word, env := range children {
		child := exec.Command("/usr/bin/env")
		child.Env = env
		show(word, strings.Split(string(must(child.Output())), "\n"))
	}
	show("later", os.Environ())
}

func main() {
	map[string]func(){"statements": statements, "units": units, "connect": connectTwice, "environment": environment}[os.Args[1]]()
}
