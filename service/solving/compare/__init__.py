"""Several balancing methods on the same problems."""
