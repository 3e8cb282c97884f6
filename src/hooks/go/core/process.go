// Package tls here is the core of the Go hook. A build cannot gain a package, so these files are compiled into
// crypto/tls, which both drivers and net/http import. They may import only what crypto/tls does.
package tls

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
)

var (
	doorPort   = os.Getenv("PGSLEUTH_HOOK_DOOR")
	doorSecret = os.Getenv("PGSLEUTH_HOOK_SECRET")
	notesFile  = os.Getenv("PGSLEUTH_HOOK_NOTES")
	// Each distinct note is written once.
	writtenNotes sync.Map

	startFolder, _ = os.Getwd()
	processID      = fmt.Sprintf("%x-%x", os.Getpid(), time.Now().UnixNano())
	greeting       = object{"version": 2, "runtime": "go", "process": processID, "root": startFolder}
)

func init() {
	fmt.Pgsleuth = fmt.PgsleuthHooks{
		Request: beginRequest, Route: nameRequest, Status: recordStatus,
		Test: beginTest, Model: addModel, Opened: noteOtherDatabase,
	}
	if PgsleuthHasDoor() {
		unitEnds.sendTo("tcp", "127.0.0.1:"+doorPort, doorSecret)
	}
	if os.PgsleuthUnknown != "" {
		writeNote(object{"kind": "stepped-aside", "detail": os.PgsleuthUnknown})
	}
}

// PgsleuthHasDoor reports whether pgsleuth started this process.
func PgsleuthHasDoor() bool { return doorPort != "" && doorSecret != "" }

func writeNote(note object) {
	note["runtime"] = "go"
	if _, isWritten := writtenNotes.LoadOrStore(note["detail"], true); isWritten || notesFile == "" {
		return
	}
	if file, err := os.OpenFile(notesFile, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		defer file.Close()
		file.WriteString(toJSON(note) + "\n")
	}
}

func noteOtherDatabase(driver string) {
	for _, name := range []string{"SQLite", "MySQL"} {
		if strings.HasPrefix(driver, strings.ToLower(name)) {
			writeNote(object{"kind": "other-database", "detail": name})
		}
	}
}

type object = map[string]any

// toJSON stands in for encoding/json, which crypto/tls does not import.
func toJSON(value any) string {
	var parts []string
	switch value := value.(type) {
	case object:
		for key, each := range value {
			parts = append(parts, toJSON(key)+":"+toJSON(each))
		}
		return "{" + strings.Join(parts, ",") + "}"
	case []any:
		for _, each := range value {
			parts = append(parts, toJSON(each))
		}
		return "[" + strings.Join(parts, ",") + "]"
	case string:
		text := []byte{'"'}
		for _, char := range []byte(value) {
			if char < ' ' || char == '"' || char == '\\' {
				text = fmt.Appendf(text, `\u%04x`, char)
			} else {
				text = append(text, char)
			}
		}
		return string(text) + `"`
	}
	return fmt.Sprint(value)
}
