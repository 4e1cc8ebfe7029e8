"""Who may reach the dashboard: accounts, sign-in, and the gate before every request."""
