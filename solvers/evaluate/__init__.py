"""Measuring and checking a placement, and moving its tasks by hand."""
