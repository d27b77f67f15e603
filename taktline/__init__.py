"""Balance and sequence mixed-model assembly lines."""
