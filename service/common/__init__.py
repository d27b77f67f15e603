"""What every subject stands on: settings, the database, errors and HTTP conventions."""
