"""Call paths: reading one from the stack, and turning it into the contract's `frames`, `library` and `call`."""
