// This file keeps the hook out of `go build ./...` where pgsleuth is installed within a Go project.
module pgsleuth/hook

go 1.22
