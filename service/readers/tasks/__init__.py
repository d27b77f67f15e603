"""A task table to a product. Start at `read`."""
