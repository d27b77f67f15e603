"""The times of a stored plan: as it was made, for another demand or layout, and under other settings."""
