"""Launch order for a mixed-model line. Pure: it knows only units, loads per model and station, times and rules."""
