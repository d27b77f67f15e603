"""The stored demand of a line's shifts."""
