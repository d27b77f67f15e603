"""Workbooks, HTML and charts out."""
