//go:build ignore

package pq

import "strconv"

func (c *Connector) pgsleuthSettings() (settings map[string]interface{}, obstacle string) {
	cfg := c.cfg
	settings = map[string]interface{}{
		"host": cfg.Host, "port": strconv.Itoa(int(cfg.Port)), "user": cfg.User, "password": cfg.Password,
		"dbname": cfg.Database, "sslmode": string(cfg.SSLMode), "sslcert": cfg.SSLCert, "sslrootcert": cfg.SSLRootCert,
	}
	if cfg.SSLMode == "" {
		settings["sslmode"] = "require"
	}
	if cfg.Hostaddr.IsValid() {
		settings["hostaddr"] = cfg.Hostaddr.String()
	}
	if len(cfg.Multi) > 0 || cfg.SSLInline {
		obstacle = "it names several hosts, or has its certificates inline"
	}
	return settings, obstacle
}

func (c Connector) pgsleuthWithoutTLS(dialer Dialer, password string) *Connector {
	c.dialer, c.cfg.SSLMode = dialer, SSLModeDisable
	if password != "" {
		c.cfg.Password = password
	}
	return &c
}
