"""U-lines, two-sided lines and crews."""
