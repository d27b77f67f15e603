"""Between the sequencer and its users: what the settings name, the rules that they make, and the answer."""
