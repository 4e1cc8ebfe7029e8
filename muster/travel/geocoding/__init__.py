"""Offline indexes from names and addresses to positions."""
