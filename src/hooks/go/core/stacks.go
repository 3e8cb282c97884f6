package tls

import (
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

const (
	maxNumberedPaths    = 10_000
	maxFrames           = 32 // of the app, and as many of packages
	maxFramesPerPackage = 4
)

// Each list holds beginnings of functions' full names.
var (
	knownLibraries = strings.Fields(`github.com/jackc/ github.com/lib/pq. gorm.io/ github.com/jmoiron/sqlx. entgo.io/
		github.com/go-chi/ github.com/gin-gonic/ github.com/gorilla/mux. github.com/labstack/echo/
		github.com/stretchr/testify/ golang.org/x/`)
	iterators      = strings.Fields(`slices. maps. github.com/samber/lo. github.com/jackc/pgx/v5.ForEachRow`)
	migrationTools = strings.Fields(`gorm.io/gorm/migrator. gorm.io/driver/postgres.Migrator. github.com/go-gormigrate/
		github.com/golang-migrate/ github.com/pressly/goose github.com/rubenv/sql-migrate. github.com/jackc/tern
		ariga.io/atlas/ entgo.io/ent/dialect/sql/schema.`)
	fixtureTools = strings.Fields(`testing.(*common).runCleanup github.com/go-testfixtures/`)
	// These are the beginnings of the names that TestMain and testify's fixtures have in a test's file.
	fixtureNames = strings.Fields(`TestMain SetupSuite SetupTest SetupSubTest BeforeTest AfterTest TearDown`)
)

// A callPath is worked out once for each distinct stack.
type callPath struct {
	number         int    // 0 once maxNumberedPaths is reached
	fields, frames string // as JSON
}

var (
	callPathsLock sync.Mutex
	callPaths     = map[string]*callPath{}
)

// currentPath runs for each statement, so it only looks the stack's program counters up.
func currentPath(inRequest bool) *callPath {
	var counters [256]uintptr
	if inRequest {
		counters[0] = 1
	}
	counters[1] = runtime.PgsleuthGoStatement()
	// The first three frames are Callers, this function and the link's.
	count := 2 + runtime.Callers(3, counters[2:])
	key := unsafe.String((*byte)(unsafe.Pointer(&counters)), count*int(unsafe.Sizeof(counters[0])))

	callPathsLock.Lock()
	defer callPathsLock.Unlock()
	path := callPaths[key]
	if path == nil {
		path = describePath(framesOf(counters[2:count], inRequest), framesOf(counters[1:2], false))
		if len(callPaths) < maxNumberedPaths {
			path.number = len(callPaths) + 1
			callPaths[strings.Clone(key)] = path
		}
	}
	return path
}

// framesOf ends a request's frames at its outermost handler, so that a test is not blamed for the requests that it makes.
func framesOf(counters []uintptr, inRequest bool) (frames []runtime.Frame) {
	end := 0
	all := runtime.CallersFrames(append([]uintptr(nil), counters...))
	for frame, _ := all.Next(); frame.PC != 0; frame, _ = all.Next() {
		frame.File = absolutePath(frame.File)
		frames = append(frames, frame)
		if !inRequest || strings.HasSuffix(frame.Function, ".ServeHTTP") && ownerOf(frame) != ownedByApp {
			end = len(frames)
		}
	}
	if end == 0 {
		return frames
	}
	return frames[:end]
}

// describePath also takes the frame of the `go` statement that started the goroutine, since the loop may be there.
func describePath(stack, starter []runtime.Frame) *callPath {
	fields := object{"library": "sql"}
	frames, counts, hasLoop := []any{}, map[string]int{}, false
	all := append(stack[:len(stack):len(stack)], starter...)
	for at, frame := range all {
		owner, caller := ownerOf(frame), all[min(at+1, len(all)-1)]
		if phase := phaseOf(frame, owner, hasLoop); phase != "" && at < len(stack) && fields["phase"] == nil {
			fields["phase"] = phase
		}
		if counts["app"] == 0 && strings.HasPrefix(frame.Function, "gorm.io/") {
			fields["library"] = "gorm"
		}
		entry, pkg := []any{frame.File, frame.Line, functionName(frame)}, packageOf(frame.Function)
		switch {
		case owner == ownedByApp && counts["app"] < maxFrames:
			counts["app"]++
			if sourceOf(frame.File).isInLoop[frame.Line] || hasAnyPrefix(caller.Function, iterators) {
				entry, hasLoop = append(entry, "loop"), true
			} else if ownerOf(caller) == ownedByPackage {
				entry = append(entry, "callback")
			}
			frames = append(frames, entry)
		case owner == ownedByPackage && !hasAnyPrefix(frame.Function, knownLibraries) && !sourceOf(frame.File).isGenerated &&
			counts[pkg+"."] < maxFramesPerPackage && counts["packages"] < maxFrames:
			counts[pkg+"."]++
			counts["packages"]++
			frames = append(frames, append(entry, "package"))
		}
	}
	return &callPath{fields: strings.Trim(toJSON(fields), "{}"), frames: toJSON(frames)}
}

// phaseOf is told whether the app's code that this frame called has a loop, for which no helper of tests is to blame.
func phaseOf(frame runtime.Frame, owner frameOwner, callsLoop bool) string {
	name, inTestFile := functionName(frame), strings.HasSuffix(frame.File, "_test.go")
	switch {
	case hasAnyPrefix(frame.Function, migrationTools):
		return "migration"
	case hasAnyPrefix(frame.Function, fixtureTools),
		inTestFile && hasAnyPrefix(name[strings.LastIndex(name, ".")+1:], fixtureNames),
		owner == ownedByApp && !inTestFile && !callsLoop && sourceOf(frame.File).importsTesting:
		return "setup"
	}
	return ""
}

type frameOwner int

const (
	ownedByApp     frameOwner = iota
	ownedByPackage            // installed or generated, as sqlc's and ent's code is
	ownedByGo                 // the standard library, and the hook
)

func ownerOf(frame runtime.Frame) frameOwner {
	file := frame.File
	_, version, _ := strings.Cut(file, "@v")
	isVersioned := version != "" && version[0] >= '0' && version[0] <= '9'
	top, _, _ := strings.Cut(packageOf(frame.Function), "/")
	switch {
	case standardFolder != "" && strings.HasPrefix(file, standardFolder), !isAbsolute(file) && !isVersioned:
		return ownedByGo
	case isVersioned, strings.Contains(file, "/vendor/"+top+"/"), sourceOf(file).isGenerated:
		return ownedByPackage
	}
	return ownedByApp
}

// packageOf gives "example.com/shop/store" for "example.com/shop/store.(*Books).List".
func packageOf(function string) string {
	start := strings.LastIndex(function, "/") + 1
	name, _, _ := strings.Cut(function[start:], ".")
	return function[:start] + name
}

func functionName(frame runtime.Frame) string {
	return frame.Function[strings.LastIndex(frame.Function, "/")+1:]
}

func hasAnyPrefix(text string, prefixes []string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}
