"""Command-line frameworks and migration tools. Each run of one of the app's own commands is a unit."""
