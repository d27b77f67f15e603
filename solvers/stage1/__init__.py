"""Stage 1: the fewest stations or the shortest cycle time, with a proof where one is in reach."""
