"""The analysis of variance of a complete factorial experiment, with every interaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import prod

MOST_CELLS = 2000  # the model has a column for each
SIGNIFICANCE = 0.05
NO_VARIANCE = 1e-9


class NoAnalysis(Exception):
    """Why these observations cannot be analysed."""


@dataclass(frozen=True)
class Effect:
    """A row of the table. The last, `error`, has no test."""

    source: str
    sum_of_squares: float
    degrees_of_freedom: int
    mean_square: float
    f: float | None
    p: float | None
    significant: bool | None


def analyse(factors: Mapping[str, Sequence[object]], values: Sequence[float]) -> list[Effect]:
    """`factors` gives each observation's level of each factor. A factor with one level is left out."""
    varied = {name: levels for name, levels in factors.items() if len(set(levels)) > 1}
    _check_design(varied)
    import pandas

    try:
        from statsmodels.formula.api import ols
        from statsmodels.stats.anova import anova_lm
    except ImportError as error:
        raise NoAnalysis("it needs statsmodels: pip install 'taktline[stats]'") from error
    columns = {f"x{place}": name for place, name in enumerate(varied)}
    data = {column: [str(level) for level in varied[name]] for column, name in columns.items()}
    model = ols(f"y ~ {' * '.join(columns)}", pandas.DataFrame({**data, "y": values})).fit()
    if model.ssr < NO_VARIANCE:
        raise NoAnalysis("the replications all came out alike, so there is no error to test against; try --redraw")
    effects = []
    for term, row in anova_lm(model).iterrows():
        sizes = float(row["sum_sq"]), int(row["df"]), float(row["mean_sq"])
        if term == "Residual":
            effects.append(Effect("error", *sizes, None, None, None))
        else:
            source, p = " × ".join(columns[column] for column in term.split(":")), float(row["PR(>F)"])
            effects.append(Effect(source, *sizes, float(row["F"]), p, p < SIGNIFICANCE))
    return effects


def _check_design(factors: Mapping[str, Sequence[object]]) -> None:
    if not factors:
        raise NoAnalysis("it needs several files, cycle times or methods")
    cells = prod(len(set(levels)) for levels in factors.values())
    if len(set(zip(*factors.values(), strict=True))) < cells:
        raise NoAnalysis("it needs the same number of cycle times for every file")
    if cells > MOST_CELLS:
        raise NoAnalysis(f"files times cycle times times methods is {cells:,}, and the limit is {MOST_CELLS:,}")
