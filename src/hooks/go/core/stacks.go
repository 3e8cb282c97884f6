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
	// These are the beginnings of the names that testify's fixtures have in a test's file.
	fixtureNames = strings.Fields(`SetupSuite SetupTest SetupSubTest BeforeTest AfterTest TearDown`)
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
	// The first three frames are Callers, this function and the link's.
	count := 2 + runtime.Callers(3, counters[1:len(counters)-1])
	// The `go` statement that started the goroutine counts as its outermost frame, since the loop may be there.
	counters[count-1] = runtime.PgsleuthGoStatement()
	key := unsafe.String((*byte)(unsafe.Pointer(&counters)), count*int(unsafe.Sizeof(counters[0])))

	callPathsLock.Lock()
	defer callPathsLock.Unlock()
	path := callPaths[key]
	if path == nil {
		path = describePath(framesOf(counters[1:count], inRequest))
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

func describePath(stack []runtime.Frame) *callPath {
	fields := object{"library": "sql"}
	frames, hasLoop := []any{}, false
	appFrames, framesOfPackage := 0, map[string]int{}
	for at, frame := range stack {
		owner, caller := ownerOf(frame), stack[min(at+1, len(stack)-1)]
		// A fixture may start the app's worker, which is no set-up.
		isGoStatement := at > 0 && stack[at-1].Function == "runtime.goexit"
		if phase := phaseOf(frame, owner, hasLoop); phase != "" && !isGoStatement && fields["phase"] == nil {
			fields["phase"] = phase
		}
		if appFrames == 0 && strings.HasPrefix(frame.Function, "gorm.io/") {
			fields["library"] = "gorm"
		}
		entry := []any{frame.File, frame.Line, frame.Function[strings.LastIndex(frame.Function, "/")+1:]}
		pkg := packageOf(frame.Function)
		switch {
		case owner == ownedByApp && appFrames < maxFrames:
			appFrames++
			if sourceOf(frame.File).isInLoop[frame.Line] || hasAnyPrefix(caller.Function, iterators) {
				entry, hasLoop = append(entry, "loop"), true
			} else if ownerOf(caller) == ownedByPackage {
				entry = append(entry, "callback")
			}
			frames = append(frames, entry)
		case owner == ownedByPackage && !hasAnyPrefix(frame.Function, knownLibraries) && !sourceOf(frame.File).isGenerated &&
			framesOfPackage[pkg] < maxFramesPerPackage && len(frames)-appFrames < maxFrames:
			framesOfPackage[pkg]++
			frames = append(frames, append(entry, "package"))
		}
	}
	return &callPath{fields: strings.Trim(toJSON(fields), "{}"), frames: toJSON(frames)}
}

// phaseOf is told whether the app's code that this frame called has a loop, for which no helper of tests is to blame.
func phaseOf(frame runtime.Frame, owner frameOwner, callsLoop bool) string {
	name := frame.Function[strings.LastIndex(frame.Function, ".")+1:]
	inTestFile := strings.HasSuffix(frame.File, "_test.go")
	switch {
	case hasAnyPrefix(frame.Function, migrationTools):
		return "migration"
	case hasAnyPrefix(frame.Function, fixtureTools),
		inTestFile && (name == "TestMain" || hasAnyPrefix(name, fixtureNames)),
		owner == ownedByApp && !inTestFile && !callsLoop && sourceOf(frame.File).helpsTests:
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
	// Under -trimpath, a file of the standard library begins with its package, whose first part has no dot.
	isTrimmedStandard := !isAbsolute(file) && !isVersioned && top != "main" && !strings.Contains(top, ".")
	switch {
	case standardFolder != "" && strings.HasPrefix(file, standardFolder), isTrimmedStandard, !strings.Contains(file, "/"):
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

func hasAnyPrefix(text string, prefixes []string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(text, prefix) {
			return true
		}
	}
	return false
}
