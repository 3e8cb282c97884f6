//go:build ignore

package fmt

// PgsleuthHooks is how routers, GORM and the test runner call the hook's core: they all import fmt, but not crypto/tls.
type PgsleuthHooks struct {
	Request func(byServer bool) (end func())
	Route   func(method, path, pattern string)
	Status  func(status int)
	Test    func(fullName string, body uintptr, callers []uintptr) (end func(failed bool))
	Model   func(model map[string]any)
	Opened  func(driver string)
}

// Pgsleuth does nothing in a program that has no core, which then has no driver either.
var Pgsleuth = PgsleuthHooks{
	Request: func(bool) func() { return func() {} },
	Route:   func(_, _, _ string) {},
	Status:  func(int) {},
	Test:    func(string, uintptr, []uintptr) func(bool) { return func(bool) {} },
	Model:   func(map[string]any) {},
	Opened:  func(string) {},
}
