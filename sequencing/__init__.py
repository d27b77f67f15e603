"""Launch order for a mixed-model line. Pure: it knows only demand, loads per model and station, and rules."""
