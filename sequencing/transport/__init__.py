"""How units move through a line, and when they finish."""
