package tls

import (
	"os"
	"runtime"
	"strings"
	"sync"
)

// standardFolder holds the standard library's source. It is "" in a program that was built with -trimpath.
var standardFolder = func() string {
	_, file, _, _ := runtime.Caller(-1)
	return file[:max(0, strings.LastIndex(file, "runtime/"))]
}()

// mainModule gives the path and the folder of the module in which the program was started.
var mainModule = sync.OnceValues(func() (path, folder string) {
	for folder = startFolder; folder != ""; folder = folder[:max(0, strings.LastIndex(folder, "/"))] {
		for _, line := range sourceOf(folder + "/go.mod").lines {
			if words := strings.Fields(line); len(words) > 1 && words[0] == "module" {
				return strings.Trim(words[1], `"`), folder
			}
		}
	}
	return "", ""
})

func isAbsolute(file string) bool { return strings.HasPrefix(file, "/") }

// absolutePath undoes -trimpath for the app's own files, which then begin with their module's path or with "./".
func absolutePath(file string) string {
	if isAbsolute(file) {
		return file
	}
	if path, folder := mainModule(); path != "" && strings.HasPrefix(file, path+"/") {
		return folder + file[len(path):]
	}
	if strings.HasPrefix(file, "./") {
		return startFolder + file[1:]
	}
	return file
}

// A sourceFile is empty if the program runs where its source is not.
type sourceFile struct {
	lines       []string
	isInLoop    map[int]bool
	isGenerated bool
	helpsTests  bool // whether it has functions that take a test
}

var sourceFiles sync.Map

func sourceOf(file string) *sourceFile {
	if known, isKnown := sourceFiles.Load(file); isKnown {
		return known.(*sourceFile)
	}
	content, _ := os.ReadFile(file)
	text := "\n" + string(content)
	header, _, _ := strings.Cut(text, "\npackage ")
	source := &sourceFile{
		lines:       strings.Split(text[1:], "\n"),
		isInLoop:    linesInLoops(text[1:]),
		isGenerated: strings.Contains(header, "\n// Code generated ") && strings.Contains(header, " DO NOT EDIT."),
		helpsTests:  strings.Contains(text, "\"testing\"\n") && (strings.Contains(text, " *testing.T") || strings.Contains(text, " testing.TB")),
	}
	sourceFiles.Store(file, source)
	return source
}

// linesInLoops finds the lines that begin within the body of a `for`. A function literal is not part of the loop around
// it, unless it is handed to a method named Go, as of a WaitGroup: that goroutine's stack has no other trace of the loop.
func linesInLoops(text string) map[int]bool {
	type bracket struct {
		isInLoop bool
		keyword  string // the `for` or `func` on this line, whose body is yet to open
	}
	inLoop, open, line := map[int]bool{}, []bracket{{}}, 1
	for at := 0; at < len(text); {
		token, inner := firstToken(text[at:]), &open[len(open)-1]
		switch token {
		case "for", "func":
			if inner.keyword == "" && !strings.HasSuffix(text[:at], ".Go(") {
				inner.keyword = token
			}
		case "(", "[":
			open = append(open, bracket{isInLoop: inner.isInLoop})
		case "{":
			open = append(open, bracket{isInLoop: inner.keyword == "for" || inner.keyword == "" && inner.isInLoop})
		case ")", "]", "}":
			open = open[:max(1, len(open)-1)]
		case "\n":
			inner.keyword = ""
		}
		for count := strings.Count(token, "\n"); count > 0; count-- {
			line++
			inLoop[line] = inner.isInLoop
		}
		at += len(token)
	}
	return inLoop
}

// firstToken gives a comment, a string, a word or else one byte.
func firstToken(text string) string {
	end := 1
	switch {
	case strings.HasPrefix(text, "//"):
		comment, _, _ := strings.Cut(text, "\n")
		return comment
	case strings.HasPrefix(text, "/*"):
		end = strings.Index(text[2:], "*/") + 4
	case text[0] == '"' || text[0] == '\'' || text[0] == '`':
		for ; end < len(text) && text[end] != text[0]; end++ {
			if text[end] == '\\' && text[0] != '`' {
				end++
			}
		}
		end++
	default:
		end = max(1, strings.IndexFunc(text, func(char rune) bool {
			return char < 128 && char != '_' && (char < '0' || char > '9') && (char|32 < 'a' || char|32 > 'z')
		}))
	}
	return text[:min(end, len(text))]
}
