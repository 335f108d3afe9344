"""Whether the web process's memory grows with what it moves."""
