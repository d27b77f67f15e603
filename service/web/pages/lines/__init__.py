"""The pages of a line: setting it up, its week, its orders and its running shift."""
