"""The colours of every chart and page, after Okabe, Ito and Tol: hues that colour-blind people can tell apart."""

INK = "#1d2733"
MUTED = "#5b6775"
GRID = "#e3e7ec"
PAPER = "#ffffff"
SHADE = "#f3f5f8"

ACCENT = "#0072b2"
TASK = "#a9cbe6"
BOTTLENECK = "#6ea8d4"  # tasks at a station that sets the pace
WAY_BACK = "#d9c3e3"  # tasks on the way back of a U
WAIT = "#e3e7ec"  # for another operator on the same unit
LIMIT = "#b84a00"  # the cycle time, and whatever passes a limit
TAKT = INK
OVERLOAD_SCALE = ((0.0, SHADE), (1e-9, "#fbdcb8"), (1.0, LIMIT))  # the least overload already stands out from none

SHARES = {"working": "#a9cbe6", "blocked": "#e69f00", "starved": "#d5dae1"}  # of a station's time

WORK_TYPES = {"VA": "#7fcdb6", "NVA": "#f4e38a", "waste": "#e58f5e"}
WORK_TYPE_NAMES = {"VA": "Value-adding", "NVA": "Not value-adding", "waste": "Waste"}

_SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#882255", "#ddcc77", "#332288", "#999933", "#777777")

FONT = 'system-ui, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'


def series_colour(index: int) -> str:
    """The colour of a model, by its place in the product. Past ten they repeat, so charts also name each model."""
    return _SERIES[index % len(_SERIES)]
