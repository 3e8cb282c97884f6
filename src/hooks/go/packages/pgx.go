//go:build ignore

// A file for a library is compiled as that library's version of the language, which may have no `any` and no generics.
package pgconn

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"net"
	"strconv"
	"strings"
	"sync"
)

// pgsleuthWriter takes the driver's writes. PgConn.Conn goes on giving the app the connection itself.
type pgsleuthWriter struct{ pgConn *PgConn }

func (w pgsleuthWriter) Write(messages []byte) (int, error) {
	if w.pgConn.pgsleuth != nil {
		return w.pgConn.pgsleuth.Write(messages)
	}
	return w.pgConn.conn.Write(messages)
}

// pgsleuthRoots has the file that each pool of root certificates was read from, as a Config does not keep it.
var pgsleuthRoots sync.Map

func pgsleuthKeepRoots(pool *x509.CertPool, file string) {
	if tls.PgsleuthHasDoor() {
		pgsleuthRoots.Store(pool, file)
	}
}

// pgsleuthConnect makes one of pgx's attempts: to one address, with or without TLS. connect is pgx's own function.
func pgsleuthConnect(ctx context.Context, config *Config, name, address string, secure *tls.Config,
	connect func(*Config, *tls.Config) (*PgConn, error)) (pgConn *PgConn, err error) {
	direct := func() (loggedIn, hasMark bool) {
		if pgConn, err = connect(config, secure); err != nil {
			return false, false
		}
		return true, pgsleuthFollow(pgConn)
	}
	if !tls.PgsleuthHasDoor() {
		direct()
		return pgConn, err
	}
	led := func(dial tls.PgsleuthDial, password string) (loggedIn bool) {
		own := *config
		own.DialFunc = dial
		if password != "" {
			own.Password = password
		}
		// pgx calls this when the login is over. If the app then rejects the server, it must not be tried again.
		own.ValidateConnect = func(ctx context.Context, pgConn *PgConn) error {
			loggedIn, pgConn.config = true, config
			pgsleuthFollow(pgConn)
			if config.ValidateConnect == nil {
				return nil
			}
			return config.ValidateConnect(ctx, pgConn)
		}
		pgConn, err = connect(&own, nil)
		return loggedIn
	}
	settings, obstacle := pgsleuthSettings(ctx, config, name, address, secure)
	tls.PgsleuthTarget{Settings: settings, Obstacle: obstacle, Dial: config.DialFunc, Direct: direct, Led: led}.Connect(ctx)
	return pgConn, err
}

func pgsleuthFollow(pgConn *PgConn) (hasMark bool) {
	if mark := pgConn.ParameterStatus("pgsleuth"); mark != "" {
		pgConn.pgsleuth = tls.PgsleuthFollow(pgConn.conn, mark)
	}
	return pgConn.pgsleuth != nil
}

// pgsleuthSettings turns a Config back into libpq's settings.
func pgsleuthSettings(ctx context.Context, config *Config, name, address string, secure *tls.Config) (
	settings map[string]interface{}, obstacle string) {
	settings = map[string]interface{}{"user": config.User, "password": config.Password, "dbname": config.Database}
	host, port, _ := net.SplitHostPort(address)
	if at := strings.LastIndex(address, "/.s.PGSQL."); at >= 0 {
		host, port = address[:at], address[at+len("/.s.PGSQL."):]
	}
	settings["host"], settings["port"], settings["sslmode"] = name, port, "disable"
	if name != host {
		settings["hostaddr"] = host
	}
	if secure == nil {
		return settings, ""
	}
	roots, rootsAreFiled := pgsleuthRoots.Load(secure.RootCAs)
	switch {
	case len(secure.Certificates) > 0 || secure.GetClientCertificate != nil:
		return settings, "it logs in with a client certificate"
	case secure.VerifyConnection == nil && secure.InsecureSkipVerify && secure.VerifyPeerCertificate == nil:
		settings["sslmode"] = "require"
	case secure.VerifyConnection == nil && secure.InsecureSkipVerify && rootsAreFiled:
		settings["sslmode"], settings["sslrootcert"] = "verify-ca", roots
	case secure.VerifyConnection != nil || secure.VerifyPeerCertificate != nil || secure.ServerName != name ||
		secure.RootCAs != nil && !rootsAreFiled:
		return settings, "the app checks the server's certificate in a way of its own"
	case rootsAreFiled:
		settings["sslmode"], settings["sslrootcert"] = "verify-full", roots
	default:
		settings["sslmode"], settings["sslrootcert"] = "verify-full", "system"
	}
	// To prefer TLS is to try the same server next without it.
	for _, next := range config.Fallbacks {
		if settings["sslmode"] == "require" && next.TLSConfig == nil && next.Host == name && strconv.Itoa(int(next.Port)) == port {
			settings["sslmode"] = "prefer"
			return settings, ""
		}
	}
	// TLS needs the server's name. The proxy may look that up itself, unless the app has a resolver that disagrees.
	addresses, _ := net.DefaultResolver.LookupHost(ctx, name)
	for _, each := range addresses {
		if each == host {
			delete(settings, "hostaddr")
		}
	}
	return settings, ""
}
