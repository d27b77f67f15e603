"""What a caller builds: the product, the line, a placement, the rules and the options."""
