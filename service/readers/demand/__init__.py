"""Tables of demand. Start at `read`, or at `sequence_table` for one with station loads."""
