"""The largest files that are read."""

from solvers.model.limits import MOST_TASKS

MOST_BYTES = 20 * 2**20
MOST_UNPACKED_BYTES = 200 * 2**20
MOST_ROWS = 600_000  # of one sheet: a row per task and model needs far more rows than tasks
MOST_LINES = 2**20 + 1  # of a text, with its empty ones: a spreadsheet may save all the rows that it has
FIRST_ROWS = MOST_TASKS + 1_000  # enough to read a row per task, with titles and totals
HEAD_ROWS = 1_000  # all that is read of a sheet with more rows than were asked for
MOST_COLUMNS = 2_000
MOST_CELLS = 6_000_000
MOST_PAIRS = 1_000_000  # of precedence, which ranges multiply
