"""Balancing that counts operators: stations with copies, and rules on kinds. A straight line is one copy each."""
