"""Spreadsheets and benchmark files in. Start at `tasks`, `demand`, `sequence_table` or `preview`.

A task table passes through these steps, and each writes its guesses into a `Reading`:

1. bytes to sheets of cells: `book`, with `decoding`, `delimited` and `workbooks`
2. sheets to tables: `finding`, with `header_rows` and `header_parts`; `choice` picks the one with the tasks
3. a role for each column: `roles`, with `id_column`, `time_columns`, `model_columns` and `matrix`
4. rows to a product: `task_sheets`, with `task_rows`, `draft`, `links`, `link_tables` and `assembly`

What one header or cell means is in `vocabulary`, `headers`, `numerals`, `durations`, `dates` and `references`.
"""
