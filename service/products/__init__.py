"""Products: models, tasks, times and precedence, kept as revisions that never change."""
