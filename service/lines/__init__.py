"""Lines: their stations, calendar, rules and demand."""
