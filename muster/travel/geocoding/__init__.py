"""From names and addresses to positions, offline unless the operator enters a server."""
