"""The largest inputs that are accepted."""

MOST_TASKS = 10_000
MOST_MODELS = 500
MOST_STATIONS = 1_000
MOST_OPERATORS = 1_000
MOST_COPIES = 10  # of a station
MOST_CREW = 10  # operators around one unit
MOST_UNITS = 100_000
MOST_ALTERNATIVES = 100
LONGEST_TASK = 24 * 3600 * 10**6  # microseconds
LONGEST_TIME_LIMIT = 3600.0  # seconds
MOST_SCALED_WORK = 2**62  # total work in ticks, times the stations
