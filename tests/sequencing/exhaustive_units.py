"""Small random shifts of units, and their best orders by trying every one."""

from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise, permutations

from sequencing.problem import Batch, SequenceProblem, Spacing
from sequencing.units.problem import DEFAULT_CRITERIA, Changeover, DueOrder, RunRule, UnitProblem
from tests.sequencing import exhaustive

PACE = Fraction(21, 2)


def random_shift(draw, units=6, *, times=True, rules=True, changeovers=True, under_way=True):
    """Each of the features that are allowed is there about every other time."""

    def wanted(allowed, chance=0.5):
        return allowed and draw.random() < chance

    count = draw.randint(1, 3)
    models = (*range(count), *(draw.randrange(count) for _ in range(draw.randint(0, 2 + units // 10))))
    variants = [*range(len(models)), *(draw.randrange(len(models)) for _ in range(units - len(models)))]
    draw.shuffle(variants)
    fixed = draw.randint(1, 3) if wanted(under_way, 0.4) else 0
    held, started = int(wanted(under_way, 0.15)), draw.randint(0, fixed)
    front = [models[variant] for variant in variants[: fixed + wanted(under_way, 0.2)]]
    loads = tuple(tuple(draw.randint(3, 17) for _ in range(count)) for _ in range(draw.randint(1, 2)))
    demand = tuple(sum(models[variant] == model for variant in variants) for model in range(count))
    line = SequenceProblem(demand, loads, PACE, (PACE * 6 / 5,) * len(loads), front=tuple(front))
    colours = tuple(draw.randrange(3) for _ in models)

    def spacing(name):
        span = draw.randint(2, 7)
        having = frozenset(draw.sample(range(len(models)), draw.randint(1, max(1, len(models) - 1))))
        return Spacing(name, having, draw.randint(1, span // 2), span)

    def runs():
        sizes = [(value, draw.randint(1, 2)) for value in draw.sample(range(3), 2)]
        batches = tuple(Batch(value, least, draw.choice([None, least, least + 1])) for value, least in sizes)
        return RunRule(draw.choice([models, colours]), ("a", "b", "c"), batches)

    def changeover():
        values, table = draw.choice([models, colours]), tuple(tuple(draw.sample(range(12), 3)) for _ in range(3))
        rows, minutes = draw.choice([((0,) * len(models), ()), ((0,) * len(models), ((7,),)), (values, table)])
        return Changeover(values, rows, minutes)

    orders, earliest, rest = [], {}, draw.sample(range(started, units), units - started)
    priorities, releases = draw.randint(1, 3), wanted(times, 0.4)
    while rest and times:
        size = draw.randint(1, 3)
        own, rest = tuple(rest[:size]), rest[size:]
        if wanted(True, 0.8):
            due = Fraction(draw.randint(0, 11 * units)) + 15
            orders.append(DueOrder(f"O{len(orders)}", own, due, draw.randrange(priorities)))
        if wanted(releases):
            earliest |= dict.fromkeys(own[: draw.choice([1, 3, 3])], Fraction(draw.randint(0, 9 * units)))
    criteria = DEFAULT_CRITERIA
    if wanted(True, 0.3):
        criteria = tuple(draw.sample([*DEFAULT_CRITERIA, "violations"], draw.randint(1, 5)))
    return UnitProblem(
        line,
        tuple(variants),
        models,
        tuple(spacing(name) for name in "ab" if wanted(rules, 0.4)),
        tuple(spacing(name) for name in "c" if wanted(rules, 0.3)),
        tuple(runs() for _ in range(2) if wanted(rules, 0.2)),
        tuple(changeover() for _ in range(2) if wanted(changeovers, 0.3)),
        tuple(orders),
        earliest,
        started,
        fixed,
        held,
        next_launch=Fraction(draw.randint(0, 9)),
        transit=2 * PACE,
        criteria=criteria,
    )


def is_allowed(problem, order):
    end = len(order) - problem.held
    pinned = [*range(problem.fixed), *range(end, len(order))]
    return (
        sorted(order) == list(range(len(problem.variants)))
        and all(order[place] == place for place in pinned)
        and _models(problem, order)[: len(problem.line.front)] == problem.line.front
    )


def every_order(problem):
    size, end = len(problem.variants), len(problem.variants) - problem.held
    orders = ((*range(problem.fixed), *rest, *range(end, size)) for rest in permutations(range(problem.fixed, end)))
    return [order for order in orders if is_allowed(problem, order)]


def _models(problem, order):
    return tuple(problem.models[problem.variants[unit]] for unit in order)


def _changes(problem, before, after):
    one, other = problem.variants[before], problem.variants[after]
    return [
        rule.times[rule.rows[one]][rule.rows[other]] if rule.times else None
        for rule in problem.changeovers
        if rule.values[one] != rule.values[other]
    ]


def launches(problem, order):
    """By unit, and the time that the line waits although a free unit could go."""
    time, times, idle = problem.next_launch - problem.line.pace, {}, 0
    for place, unit in list(enumerate(order))[problem.started :]:
        ready = time + problem.line.pace + sum(filter(None, _changes(problem, order[place - 1], unit) if place else ()))
        time = times[unit] = max(ready, problem.earliest.get(unit, ready))
        if problem.fixed <= place < len(order) - problem.held and time > ready:
            free = sorted(problem.earliest.get(each, 0) for each in range(problem.fixed, len(order) - problem.held))
            idle += max(0, time - max(ready, free[place - problem.fixed]))
    return times, idle


def waiting(problem, order):
    return launches(problem, order)[1]


def _by_priority(problem, order, value):
    times = launches(problem, order)[0]
    over = [
        (due.priority, max(times[unit] for unit in due.units) + problem.transit - due.due) for due in problem.orders
    ]
    return [sum(value(by) for own, by in over if own == priority and by > 0) for priority in (2, 1, 0)]


def late(problem, order):
    return _by_priority(problem, order, lambda by: 1)


def lateness(problem, order):
    return _by_priority(problem, order, lambda by: by)


def _odd_batches(problem, order):
    count = 0
    for rule in problem.runs:
        runs = [
            (value, len(list(run))) for value, run in groupby(rule.values[problem.variants[unit]] for unit in order)
        ]
        for batch in rule.batches:
            sizes = [size for value, size in runs if value == batch.model]
            count += sum((size < batch.least) + max(0, size - (batch.most or size)) for size in sizes)
    return count


def _held(problem, order, rule, start):
    return sum(problem.variants[unit] in rule.models for unit in order[max(0, start) : start + rule.span])


def _beyond(problem, order, rules):
    return sum(
        max(0, _held(problem, order, rule, start) - rule.most)
        for rule in rules
        for start in range(1 - rule.span, len(order))
    )


def excess(problem, order):
    return _beyond(problem, order, problem.spacing) + _odd_batches(problem, order)


def soft_excess(problem, order):
    return _beyond(problem, order, problem.soft_spacing)


def violations(problem, order):
    starts = ((rule, start) for rule in problem.spacing for start in range(len(order) - rule.span + 1))
    return sum(_held(problem, order, rule, start) > rule.most for rule, start in starts) + _odd_batches(problem, order)


def changeovers(problem, order):
    """Their time, and then the number of those that have none."""
    changes = [time for pair in pairwise(order) for time in _changes(problem, *pair)]
    return sum(filter(None, changes)), changes.count(None)


def criteria_of(problem, method):
    """By name, in their order."""
    plant = {each.__name__: each for each in (waiting, late, lateness, excess, violations, changeovers, soft_excess)}
    names = [
        "waiting",
        *(name for each in problem.criteria for name in ([each, "lateness"] if each == "late" else [each])),
    ]
    end = len(problem.variants) - problem.held
    models = _models(problem, range(end))
    line = replace(problem.line, demand=tuple(map(models.count, range(len(problem.line.demand)))))

    def on_models(criterion):
        return lambda problem, order: criterion(line, _models(problem, order[:end]))

    own = {each.__name__.replace("outside_", ""): on_models(each) for each in exhaustive.CRITERIA[method][1:]}
    return {name: plant[name] for name in names} | own
