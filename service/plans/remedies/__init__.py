"""What can be done about a shift that does not fit, and what each would bring."""
