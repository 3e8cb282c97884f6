//go:build ignore

package runtime

// The hook adds a field to each goroutine, which a new one copies from its parent. Profiler labels are not touched.

func PgsleuthScope() any { return getg().pgsleuth }

func PgsleuthSetScope(scope any) { getg().pgsleuth = scope }

// PgsleuthGoStatement gives the program counter of the `go` statement that started this goroutine.
func PgsleuthGoStatement() uintptr { return getg().gopc }

// PgsleuthIsPanicking tells a deferred function what recover would, without stopping the panic.
func PgsleuthIsPanicking() bool { return getg()._panic != nil }
