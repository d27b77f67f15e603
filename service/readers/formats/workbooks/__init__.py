"""Workbooks to sheets. Start at `opening`.

Calamine reads the values. It returns an error cell as blank, which would count as a zero time, and it gives merged
cells for some formats only. So each format has a module that scans the file for what calamine leaves out.
"""
