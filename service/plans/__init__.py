"""Plans: a layout and a launch order for a shift, kept as numbered versions."""
