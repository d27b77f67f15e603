"""Spreadsheets and benchmark files in. Start at `tasks.read`, `demand.read`, `demand.sequence_table` or `preview`.

A file's bytes become grids in `formats`, and tables are found on them in `tables`. Then `tasks` or `demand` gives each
column a role and reads the rows. `cells` says what one header or cell means. Every step writes its guesses into a
`Reading`.
"""
