"""Small random problems, and their best orders by trying every one."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from math import ceil, floor

from sequencing.problem import Batch, SequenceProblem, Spacing


def random_problem(draw, *, rules=False, front=False, repeats=1, units=8):
    models = draw.randint(2, 4)
    demand = [0] * models
    for _ in range(draw.randint(max(2, units // repeats - 2), units // repeats)):
        demand[draw.randrange(models)] += repeats
    loads = tuple(tuple(draw.randint(3, 17) for _ in demand) for _ in range(draw.randint(1, 3)))
    pace = Fraction(draw.randint(17, 24), 2)
    spacing, batches = [], []
    for number in range(draw.randint(0, 2) if rules else 0):
        span = draw.randint(2, 5)
        having = frozenset(draw.sample(range(models), draw.randint(1, models - 1)))
        spacing.append(Spacing(f"o{number}", having, draw.randint(1, span - 1), span))
    for model in draw.sample(range(models), draw.randint(0 if spacing else 1, 2) if rules else 0):
        least = draw.randint(1, 3)
        batches.append(Batch(model, least, draw.choice([None, least, least + 1])))
    everything = [model for model, count in enumerate(demand) for _ in range(count)]
    return SequenceProblem(
        tuple(demand),
        loads,
        pace,
        tuple(pace * draw.choice([90, 110, 120, 150, 200]) / 100 for _ in loads),
        tuple(spacing),
        tuple(batches),
        tuple(draw.sample(everything, draw.randint(1, min(4, len(everything))))) if front else (),
        draw.choice([Fraction(0), Fraction(1, 50), Fraction(1, 2)]),
    )


def with_copies(draw, problem):
    """Some stations get copies, with loads and windows to match."""
    copies = tuple(draw.choice([1, 2, 2, 3]) for _ in problem.loads)
    loads = tuple(
        tuple(k * load + draw.randint(0, k - 1) for load in row) for row, k in zip(problem.loads, copies, strict=True)
    )
    windows = tuple(k * window for window, k in zip(problem.windows, copies, strict=True))
    return replace(problem, loads=loads, windows=windows, copies=copies)


def large_problem(draw, units, models=8, stations=5):
    """Too large to try every order. The demand has no common divisor."""
    demand = [1] * models
    for model in draw.choices(range(1, models), k=units - models):
        demand[model] += 1
    loads = tuple(tuple(draw.randint(40, 80) for _ in demand) for _ in range(stations))
    return SequenceProblem(tuple(demand), loads, Fraction(60), (Fraction(72),) * stations, tolerance=Fraction(1, 5))


def arrangements(counts):
    if not any(counts):
        yield ()
    for model, count in enumerate(counts):
        if count:
            for rest in arrangements((*counts[:model], count - 1, *counts[model + 1 :])):
                yield (model, *rest)


def every_order(problem):
    return [problem.front + rest for rest in arrangements(problem.free)]


def violations(problem, order):
    count = sum(
        sum(model in rule.models for model in order[start : start + rule.span]) > rule.most
        for rule in problem.spacing
        for start in range(len(order) - rule.span + 1)
    )
    runs = [(model, len(list(run))) for model, run in groupby(order)]
    for batch in problem.batches:
        sizes = [size for model, size in runs if model == batch.model]
        count += sum((size < batch.least) + max(0, size - (batch.most or size)) for size in sizes)
    return count


def _counts_and_shares(problem, order):
    for n in range(1, len(order) + 1):
        for model, units in enumerate(problem.demand):
            yield order[:n].count(model), Fraction(n * units, len(order))


def level_deviation(problem, order):
    return max(abs(count - share) for count, share in _counts_and_shares(problem, order))


def outside_level_rule(problem, order):
    return sum(max(0, count - ceil(share), floor(share) - count) for count, share in _counts_and_shares(problem, order))


def bottleneck_deviation(problem, order):
    shares = [
        [Fraction(load, k) for load in row] if k > 1 else row
        for row, k in zip(problem.loads, problem.operators, strict=True)
    ]
    means = [Fraction(sum(row[model] for model in order), len(order)) for row in shares]
    return max(
        abs(sum(row[model] for model in order[:n]) - n * mean)
        for row, mean in zip(shares, means, strict=True)
        if mean >= max(means) * (1 - problem.tolerance)
        for n in range(1, len(order) + 1)
    )


def work_overload(problem, order):
    total = 0
    for row, window, copies in zip(problem.loads, problem.windows, problem.operators, strict=True):
        for copy in range(copies):
            offset = 0
            for model in order[copy::copies]:
                lost = max(0, offset + row[model] - window)
                offset = max(0, offset + row[model] - lost - copies * problem.pace)
                total += lost
    return total


CRITERIA = {
    "bottleneck": (violations, outside_level_rule, bottleneck_deviation, work_overload),
    "overload": (violations, work_overload),
    "level": (violations, level_deviation),
}


def best_orders(problem, orders, criteria):
    for criterion in criteria:
        values = [criterion(problem, order) for order in orders]
        least = min(values)
        orders = [order for order, value in zip(orders, values, strict=True) if value == least]
    return orders


def cost(problem, order, criteria):
    return [criterion(problem, order) for criterion in criteria]
