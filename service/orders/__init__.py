"""A line's order book: orders that belong to no shift, and the units that answer them."""
