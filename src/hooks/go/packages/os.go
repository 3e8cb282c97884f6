//go:build ignore

package os

// The linker sets these two. See toolexec/link.ts.
var (
	pgsleuthLeads   string // "true" if the program's drivers all have the hook
	PgsleuthUnknown string // a note on the libraries whose versions the hook does not know
)

// pgsleuthRun describes the run, as the contract says under "Variables". It is nil outside pgsleuth.
var pgsleuthRun map[string]any

// The package os is initialised before any code that could read a variable.
func init() {
	file := Getenv("PGSLEUTH_HOOK_RUN")
	if file == "" {
		return
	}
	content, _ := ReadFile(file)
	pgsleuthRun = PgsleuthParseJSON(content)
	// A driver with no hook is seen only if the variables go on naming the proxy.
	if pgsleuthLeads != "true" {
		return
	}
	groups := objectsIn(pgsleuthRun["redirects"])
	for at := len(groups) - 1; at >= 0; at-- {
		for name, change := range groups[at] {
			change, _ := change.(map[string]any)
			if environOf(Environ())[name] != change["redirected"] {
				continue
			}
			if original, wasSet := change["original"].(string); wasSet {
				Setenv(name, original)
			} else {
				Unsetenv(name)
			}
		}
	}
}

// pgsleuthForChild gives a child what it lacks of the hooks, and points it at the proxy in case it has none.
func pgsleuthForChild(attr *ProcAttr) *ProcAttr {
	if pgsleuthRun == nil || attr == nil {
		return attr
	}
	child := *attr
	if child.Env == nil {
		child.Env = Environ()
	}
	env := environOf(child.Env)
	set := func(name string, value any) {
		env[name] = value
		kept := []string{}
		for _, entry := range child.Env {
			if len(entry) <= len(name) || entry[:len(name)+1] != name+"=" {
				kept = append(kept, entry)
			}
		}
		if text, isSet := value.(string); isSet {
			kept = append(kept, name+"="+text)
		}
		child.Env = kept
	}
	variables, _ := pgsleuthRun["variables"].(map[string]any)
	for name, value := range variables {
		if env[name] == nil {
			set(name, value)
		}
	}
	for _, loader := range objectsIn(pgsleuthRun["loaders"]) {
		name, part, separator := textIn(loader["name"]), textIn(loader["part"]), textIn(loader["separator"])
		switch value := textIn(env[name]); {
		case value == "":
			set(name, part)
		case indexIn(separator+value+separator, separator+part+separator) >= 0:
		case loader["first"] == "true":
			set(name, part+separator+value)
		default:
			set(name, value+separator+part)
		}
	}
	for _, group := range objectsIn(pgsleuthRun["redirects"]) {
		redirected := map[string]any{}
		for name, change := range group {
			if change, _ := change.(map[string]any); env[name] == change["original"] {
				redirected[name] = change["redirected"]
			}
		}
		for name, value := range redirected {
			if len(redirected) == len(group) {
				set(name, value)
			}
		}
	}
	return &child
}

// environOf gives nil for a variable that is unset, as the run's description does.
func environOf(entries []string) map[string]any {
	env := map[string]any{}
	for _, entry := range entries {
		if at := indexIn(entry, "="); at > 0 {
			env[entry[:at]] = entry[at+1:]
		}
	}
	return env
}

// indexIn is strings.Index, which os cannot import.
func indexIn(text, part string) int {
	for at := 0; at+len(part) <= len(text); at++ {
		if text[at:at+len(part)] == part {
			return at
		}
	}
	return -1
}
