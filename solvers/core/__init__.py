"""What the searches share: the problem in ticks, its graph, bounds and windows."""
