package tls

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"time"
)

const doorPatience = 15 * time.Second

// PgsleuthDial is a driver's function that opens a connection.
type PgsleuthDial = func(ctx context.Context, network, address string) (net.Conn, error)

// A PgsleuthTarget is one server that a driver is about to try.
type PgsleuthTarget struct {
	Settings map[string]any // under libpq's names
	Obstacle string         // why the proxy could not connect as the app means to, if the driver knows
	Dial     PgsleuthDial   // the app's own
	// Direct logs in as the app meant to. Led logs in by the given function, with no TLS, and with the given password
	// unless that is "". Both report whether the login succeeded, and the driver keeps the connection or the error.
	Direct func() (loggedIn, hasMark bool)
	Led    func(dial PgsleuthDial, password string) (loggedIn bool)
}

// Connect leads the connection through the proxy, or else makes it as the app meant to.
func (target PgsleuthTarget) Connect(ctx context.Context) {
	why := target.Obstacle
	if why == "" {
		if why = target.lead(ctx); why == "" {
			return
		}
	}
	if loggedIn, hasMark := target.Direct(); loggedIn && !hasMark {
		host, _ := target.Settings["host"].(string)
		port, _ := target.Settings["port"].(string)
		server := net.JoinHostPort(host, port)
		if isAbsolute(host) {
			server = host + "/.s.PGSQL." + port
		}
		writeNote(object{"kind": "unseen", "server": server, "detail": server + ", as " + why})
	}
}

// lead gives the reason if it fails.
func (target PgsleuthTarget) lead(ctx context.Context) (why string) {
	// The proxy has another working folder.
	if file, _ := target.Settings["sslrootcert"].(string); file != "" && file != "system" && !isAbsolute(file) {
		folder, _ := os.Getwd()
		target.Settings["sslrootcert"] = folder + "/" + file
	}
	answer := askDoor(ctx, target.Settings)
	port, _ := answer["port"].(string)
	password, _ := answer["password"].(string)
	if port == "" {
		if why, _ = answer["refused"].(string); why == "" {
			why = "pgsleuth did not answer"
		}
		return why
	}
	why = "the login through the proxy failed"
	dialProxy := func(ctx context.Context, _, _ string) (net.Conn, error) {
		conn, err := target.Dial(ctx, "tcp", "127.0.0.1:"+port)
		// The app's function may open a tunnel, or ignore the address. No password must go there without its TLS.
		if err == nil && (conn.RemoteAddr() == nil || conn.RemoteAddr().String() != "127.0.0.1:"+port) {
			conn.Close()
			why = "the app opens the connection in a way of its own"
			return nil, errors.New(why)
		}
		return conn, err
	}
	if target.Led(dialProxy, password) {
		return ""
	}
	return why
}

func askDoor(ctx context.Context, settings object) object {
	ctx, cancel := context.WithTimeout(ctx, doorPatience)
	defer cancel()
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", "127.0.0.1:"+doorPort)
	if err != nil {
		return nil
	}
	context.AfterFunc(ctx, func() { conn.Close() })
	io.WriteString(conn, toJSON(object{"secret": doorSecret, "settings": settings})+"\n")
	answer, _ := io.ReadAll(conn)
	return os.PgsleuthParseJSON(answer)
}
