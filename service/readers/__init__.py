"""Spreadsheets and benchmark files in."""
