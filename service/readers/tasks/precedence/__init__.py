"""Precedence: from columns, from a table of its own, or in the way that the user names."""
