package tls

import (
	"net"
	"strconv"
	"strings"
	"sync"
)

const maxContextBytes = 256 << 10

// A PgsleuthLink is a driver's connection that has a mark. It writes context ahead of each statement.
type PgsleuthLink struct {
	net.Conn
	mark       string
	hasGreeted bool
	sent       statementContext
	knownPaths map[int]bool
}

type statementContext struct {
	request, test string // as JSON
	path          *callPath
}

// The messages that describe GORM's models, and how many of them the proxy with this mark has had.
var ormModels struct {
	sync.Mutex
	messages []string
	mark     string
	sent     int
}

func addModel(model object) {
	ormModels.Lock()
	defer ormModels.Unlock()
	ormModels.messages = append(ormModels.messages, `"models":`+toJSON(object{"orm": "gorm", "tables": []any{model}}))
}

func unsentModels(mark string) []string {
	ormModels.Lock()
	defer ormModels.Unlock()
	if ormModels.mark != mark {
		ormModels.mark, ormModels.sent = mark, 0
	}
	unsent := ormModels.messages[ormModels.sent:]
	ormModels.sent = len(ormModels.messages)
	return unsent
}

// PgsleuthFollow wraps a connection whose login gave a mark. Each Write to it must hold whole messages.
func PgsleuthFollow(conn net.Conn, mark string) *PgsleuthLink {
	if address := conn.RemoteAddr(); address != nil && !PgsleuthHasDoor() {
		unitEnds.sendTo(address.Network(), address.String(), mark)
	}
	return &PgsleuthLink{Conn: conn, mark: mark, knownPaths: map[int]bool{}}
}

func (l *PgsleuthLink) Write(messages []byte) (int, error) {
	// Only Query, Parse and Bind begin a statement, and none of them is sent during a COPY.
	if len(messages) == 0 || strings.IndexByte("QPB", messages[0]) < 0 {
		return l.Conn.Write(messages)
	}
	ahead := l.contextMessages()
	if len(ahead) == 0 {
		return l.Conn.Write(messages)
	}
	written, err := l.Conn.Write(append(ahead, messages...))
	if written < len(ahead) {
		// Nothing may follow half a message. Both drivers give a connection up after a failed write in any case.
		l.Conn.Close()
	}
	return max(0, written-len(ahead)), err
}

// contextMessages gives what the proxy does not know yet, which within a loop is nothing.
func (l *PgsleuthLink) contextMessages() (messages []byte) {
	// A fault of the hook must not reach the app.
	defer func() { recover() }()
	for _, model := range unsentModels(l.mark) {
		messages = l.appendMessage(messages, model)
	}
	current := currentScope()
	now := statementContext{request: current.request.asJSON(), test: current.test.asJSON()}
	now.path = currentPath(now.request != "")
	if now == l.sent {
		return messages
	}
	l.sent = now
	fields, number := now.path.fields, now.path.number
	if now.request != "" {
		fields += `,"unit":` + now.request
	}
	if now.test != "" {
		fields += `,"test":` + now.test
	}
	if number > 0 {
		fields += `,"stack":` + strconv.Itoa(number)
	}
	if !l.knownPaths[number] {
		fields += `,"frames":` + now.path.frames
		l.knownPaths[number] = number > 0
	}
	return l.appendMessage(messages, fields)
}

// appendMessage adds a CopyData message that holds the mark and a JSON object.
func (l *PgsleuthLink) appendMessage(messages []byte, fields string) []byte {
	if !l.hasGreeted {
		fields += `,"hello":` + toJSON(greeting)
	}
	body := l.mark + "{" + fields + "}"
	if len(body) > maxContextBytes {
		return messages
	}
	l.hasGreeted = true
	size := len(body) + 4
	return append(append(messages, 'd', 0, byte(size>>16), byte(size>>8), byte(size)), body...)
}
