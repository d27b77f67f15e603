"""Files with a structure of their own, which hold a product but no table."""
