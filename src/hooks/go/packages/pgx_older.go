//go:build ignore

package pgconn

import (
	"context"
	"crypto/tls"
)

func connect(ctx context.Context, config *Config, target *FallbackConfig, anyServer bool) (*PgConn, error) {
	// These versions have replaced the host's name with its address by now.
	name := target.Host
	if target.TLSConfig != nil && target.TLSConfig.ServerName != "" {
		name = target.TLSConfig.ServerName
	}
	_, address := NetworkAddress(target.Host, target.Port)
	return pgsleuthConnect(ctx, config, name, address, target.TLSConfig,
		func(config *Config, secure *tls.Config) (*PgConn, error) {
			own := *target
			own.TLSConfig = secure
			return pgsleuthOriginal(ctx, config, &own, anyServer)
		})
}
