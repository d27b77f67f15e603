"""The database: connections, transactions, migrations and copies."""
