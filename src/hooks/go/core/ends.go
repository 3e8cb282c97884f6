package tls

import (
	"net"
	"sync"
	"time"
)

// If the proxy takes longer than this to accept a connection or a line, it is told of no more ends.
const endsPatience = time.Second

// An endsWriter tells the proxy when units end, on a connection of its own.
type endsWriter struct {
	sync.Mutex
	network, address, key string // address is "" while there is nobody to tell
	conn                  net.Conn
}

var unitEnds endsWriter

// sendTo names the door, or else the proxy of the newest connection. A proxy that has restarted has a new key.
func (w *endsWriter) sendTo(network, address, key string) {
	w.Lock()
	defer w.Unlock()
	if key != w.key {
		w.hangUp()
		w.network, w.address, w.key = network, address, key
	}
}

func (w *endsWriter) hangUp() {
	if w.conn != nil {
		w.conn.Close()
	}
	w.conn, w.address = nil, ""
}

// send writes at once, because a Go program may exit at any moment and has no way to flush then.
func (w *endsWriter) send(end object) {
	w.Lock()
	defer w.Unlock()
	if w.address == "" {
		return
	}
	lines := toJSON(object{"end": end}) + "\n"
	if w.conn == nil {
		lines = toJSON(object{"key": w.key, "hello": greeting}) + "\n" + lines
		if w.conn, _ = net.DialTimeout(w.network, w.address, endsPatience); w.conn == nil {
			w.hangUp()
			return
		}
	}
	w.conn.SetWriteDeadline(time.Now().Add(endsPatience))
	if _, err := w.conn.Write([]byte(lines)); err != nil {
		w.hangUp()
	}
}
