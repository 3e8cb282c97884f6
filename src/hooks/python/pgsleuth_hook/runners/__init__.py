"""Test runners and migration tools."""
