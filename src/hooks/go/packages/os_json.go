//go:build ignore

package os

// PgsleuthParseJSON reads an object that pgsleuth wrote, and gives nil for anything else. Numbers and booleans stay text.
// It stands in for encoding/json, which os cannot import.
func PgsleuthParseJSON(text []byte) (object map[string]any) {
	// Text that is cut short or malformed leads to an index out of range or a failed type assertion.
	defer func() { recover() }()
	return (&jsonReader{text: string(text)}).value().(map[string]any)
}

type jsonReader struct{ text string }

func (r *jsonReader) take(count int) (taken string) {
	taken, r.text = r.text[:count], r.text[count:]
	return taken
}

// skipTo passes over separators, and takes the given bracket or quote if it comes next.
func (r *jsonReader) skipTo(char byte) bool {
	for indexIn(",: \t\r\n", r.text[:1]) >= 0 {
		r.take(1)
	}
	return r.text[0] == char && r.take(1) != ""
}

func (r *jsonReader) value() any {
	text := ""
	switch {
	case r.skipTo('{'):
		object := map[string]any{}
		for !r.skipTo('}') {
			key := r.value().(string)
			object[key] = r.value()
		}
		return object
	case r.skipTo('['):
		var list []any
		for !r.skipTo(']') {
			list = append(list, r.value())
		}
		return list
	case r.skipTo('"'):
		for char := r.take(1); char != `"`; char = r.take(1) {
			if char == `\` {
				char = r.escaped()
			}
			text += char
		}
		return text
	}
	for text = r.take(1); indexIn(",]} \t\r\n", r.text[:1]) < 0; {
		text += r.take(1)
	}
	if text == "null" {
		return nil
	}
	return text
}

func (r *jsonReader) escaped() string {
	if at := indexIn(`"\/bfnrt`, r.take(1)); at >= 0 {
		return "\"\\/\b\f\n\r\t"[at : at+1]
	}
	code := 0
	for _, digit := range r.take(4) {
		code = code*16 + indexIn("0123456789abcdef", string(digit|32))
	}
	return string(rune(code))
}

func textIn(value any) string {
	text, _ := value.(string)
	return text
}

func objectsIn(value any) (objects []map[string]any) {
	list, _ := value.([]any)
	for _, each := range list {
		object, _ := each.(map[string]any)
		objects = append(objects, object)
	}
	return objects
}
