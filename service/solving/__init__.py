"""Balancing and sequencing as users ask for them, with no database."""
