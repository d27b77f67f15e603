"""The compiled search over units."""
