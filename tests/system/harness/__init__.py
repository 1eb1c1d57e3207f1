"""Real processes on loopback, for tests. Each has `start`, `stop` and `kill`, and keeps its port."""
