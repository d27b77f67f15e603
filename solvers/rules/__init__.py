"""Plant rules: where a task may go, and what a station may hold."""
