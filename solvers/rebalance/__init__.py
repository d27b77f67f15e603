"""Changing a layout that exists, with few moves or by hand."""
