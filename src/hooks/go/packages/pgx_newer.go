//go:build ignore

package pgconn

import (
	"context"
	"crypto/tls"
)

func connectOne(ctx context.Context, config *Config, target *connectOneConfig, anyServer bool) (*PgConn, error) {
	return pgsleuthConnect(ctx, config, target.originalHostname, target.address, target.tlsConfig,
		func(config *Config, secure *tls.Config) (*PgConn, error) {
			own := *target
			own.tlsConfig = secure
			return pgsleuthOriginal(ctx, config, &own, anyServer)
		})
}
