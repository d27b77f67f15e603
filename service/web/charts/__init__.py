"""The charts that only the pages have."""
