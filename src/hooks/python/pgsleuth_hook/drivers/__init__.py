"""Each driver's part leads its connections through the proxy, and announces its statements."""
