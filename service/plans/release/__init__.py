"""Tying a plan to units: releasing it, and replanning a shift that has started."""
