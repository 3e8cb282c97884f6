package tls

import (
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
)

// A scope is what a goroutine works for. A new goroutine gets the scope of the one that starts it.
type scope struct{ request, test *unit }

// A unit is a request or a test. Several goroutines may work for it at once.
type unit struct {
	sync.Mutex
	fields object // as the contract has them
	json   string // the fields as JSON, or "" if they have changed since
	ended  bool

	status          int    // a request's HTTP status
	prefix, pattern string // the two parts of its route
	segments        int    // how many its path had at the last router

	fullName string // a test's name with its parameters
}

var lastUnitID atomic.Int64

func currentScope() scope {
	current, _ := runtime.PgsleuthScope().(scope)
	return current
}

// asJSON gives "" for a unit that is absent or has ended, since a goroutine may outlive its unit.
func (u *unit) asJSON() string {
	if u == nil {
		return ""
	}
	u.Lock()
	defer u.Unlock()
	if u.json == "" && !u.ended {
		u.json = toJSON(u.fields)
	}
	return u.json
}

func (u *unit) isRunning() bool {
	if u == nil {
		return false
	}
	u.Lock()
	defer u.Unlock()
	return !u.ended
}

func (u *unit) end(kind string, failed bool) {
	u.Lock()
	u.ended, u.json = true, ""
	end := object{"id": u.fields["id"], "kind": kind, "failed": failed || u.status >= 400}
	if u.status/100 == 3 {
		end["redirected"] = true
	}
	if name, isNamed := u.fields["name"]; isNamed {
		end["name"] = name
	}
	u.Unlock()
	unitEnds.send(end)
}

// beginRequest is called by the server, and also by each router and handler, since a test may call those with no server.
func beginRequest(byServer bool) (end func()) {
	outer := currentScope()
	if !byServer && outer.request.isRunning() {
		return func() {}
	}
	request := &unit{fields: object{"id": lastUnitID.Add(1), "kind": "request"}}
	runtime.PgsleuthSetScope(scope{request, outer.test})
	return func() {
		runtime.PgsleuthSetScope(outer)
		request.end("request", runtime.PgsleuthIsPanicking())
	}
}

// nameRequest is called by each router that matches. If the path has become shorter since the last one, as by
// http.StripPrefix, the route keeps those segments of the last router's pattern.
func nameRequest(method, path, pattern string) {
	request, start := currentScope().request, strings.Index(pattern, "/")
	if request == nil || start < 0 {
		return
	}
	request.Lock()
	defer request.Unlock()
	segments := strings.Count(path, "/")
	if stripped := request.segments - segments; stripped > 0 {
		outer := strings.Split(strings.TrimRight(request.pattern, "/*"), "/")
		request.prefix += strings.Join(outer[:min(stripped+1, len(outer))], "/")
	}
	request.pattern, request.segments = pattern[start:], segments
	request.fields["name"], request.json = method+" "+request.prefix+request.pattern, ""
}

func recordStatus(status int) {
	if request := currentScope().request; request != nil {
		request.Lock()
		defer request.Unlock()
		request.status = max(request.status, status)
	}
}

// beginTest is called on a test's own goroutine, with the test's function and the callers of its t.Run.
func beginTest(fullName string, body uintptr, callers []uintptr) (end func(failed bool)) {
	test := &unit{fields: object{"id": lastUnitID.Add(1)}, fullName: fullName}
	if parent := currentScope().test; parent != nil {
		// A test's fields never change, so they need no lock.
		name := parent.fields["name"].(string)
		if own := strings.TrimPrefix(fullName, parent.fullName+"/"); !isParameter(own, callers) {
			name += "/" + own
		}
		test.fields["name"], test.fields["file"] = name, parent.fields["file"]
	} else {
		function := runtime.FuncForPC(body)
		file, _ := function.FileLine(body)
		name, _, _ := strings.Cut(fullName, "/")
		test.fields["name"], test.fields["file"] = packageOf(function.Name())+"."+name, absolutePath(file)
	}
	runtime.PgsleuthSetScope(scope{test: test})
	return func(failed bool) { test.end("test", failed) }
}

// isParameter reports whether a subtest's name is a value, as from a table of cases. Otherwise it is written out where
// the subtest is run, or it is a method of a testify suite.
func isParameter(name string, callers []uintptr) bool {
	frames := runtime.CallersFrames(callers[:min(len(callers), 2)])
	for frame, _ := frames.Next(); frame.PC != 0; frame, _ = frames.Next() {
		lines := sourceOf(absolutePath(frame.File)).lines
		isWritten := frame.Line > 0 && frame.Line <= len(lines) &&
			strings.Contains(strings.ReplaceAll(lines[frame.Line-1], " ", "_"), `"`+name+`"`)
		if isWritten || strings.HasSuffix(packageOf(frame.Function), "/testify/suite") && strings.HasPrefix(name, "Test") {
			return false
		}
	}
	return true
}
