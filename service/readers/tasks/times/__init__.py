"""Which columns hold the times of a task table, and how they become one time for each task and model."""
