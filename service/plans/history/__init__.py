"""Stored plans over time: searching them, their differences and their trends."""
