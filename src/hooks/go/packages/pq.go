//go:build ignore

package pq

import (
	"context"
	"crypto/tls"
	"net"
	"time"
)

// pgsleuthFollow sees each ParameterStatus before the driver does.
func (cn *conn) pgsleuthFollow(status readBuf) {
	if status.string() == "pgsleuth" {
		cn.c = tls.PgsleuthFollow(cn.c, status.string())
	}
}

func (c *Connector) open(ctx context.Context) (cn *conn, err error) {
	if !tls.PgsleuthHasDoor() {
		return c.pgsleuthOriginal(ctx)
	}
	var target tls.PgsleuthTarget
	target.Settings, target.Obstacle = c.pgsleuthSettings()
	target.Dial = func(ctx context.Context, network, address string) (net.Conn, error) {
		if dialer, takesContext := c.dialer.(DialerContext); takesContext {
			return dialer.DialContext(ctx, network, address)
		}
		return c.dialer.Dial(network, address)
	}
	target.Direct = func() (loggedIn, hasMark bool) {
		if cn, err = c.pgsleuthOriginal(ctx); err == nil {
			_, hasMark = cn.c.(*tls.PgsleuthLink)
		}
		return err == nil, hasMark
	}
	target.Led = func(dial tls.PgsleuthDial, password string) bool {
		// The connection keeps this dialer, so that a request to cancel goes the same way.
		cn, err = c.pgsleuthWithoutTLS(pgsleuthDialer(dial), password).pgsleuthOriginal(ctx)
		return err == nil
	}
	target.Connect(ctx)
	return cn, err
}

type pgsleuthDialer tls.PgsleuthDial

func (d pgsleuthDialer) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	return d(ctx, network, address)
}

func (d pgsleuthDialer) Dial(network, address string) (net.Conn, error) {
	return d(context.Background(), network, address)
}

func (d pgsleuthDialer) DialTimeout(network, address string, _ time.Duration) (net.Conn, error) {
	return d.Dial(network, address)
}
