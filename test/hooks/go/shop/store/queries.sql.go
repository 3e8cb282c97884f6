// Code generated as by sqlc. DO NOT EDIT.

package store

func queryPrice(query string, id int, _ rune) { Must(db.Exec(query, id)) }
