"""Filling shifts from the order book: how many units of each order go into which shift."""
