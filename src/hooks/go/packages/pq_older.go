//go:build ignore

package pq

func (c *Connector) pgsleuthSettings() (settings map[string]interface{}, obstacle string) {
	settings = map[string]interface{}{"sslmode": "require"}
	for _, name := range []string{"host", "port", "user", "password", "dbname", "sslmode", "sslcert", "sslrootcert"} {
		if value := c.opts[name]; value != "" {
			settings[name] = value
		}
	}
	if c.opts["sslinline"] == "true" {
		obstacle = "it has its certificates inline"
	}
	return settings, obstacle
}

func (c *Connector) pgsleuthWithoutTLS(dialer Dialer, password string) *Connector {
	opts := values{}
	for name, value := range c.opts {
		opts[name] = value
	}
	opts["sslmode"] = "disable"
	if password != "" {
		opts["password"] = password
	}
	return &Connector{opts: opts, dialer: dialer}
}
