"""The search for the launch order that finishes soonest."""
