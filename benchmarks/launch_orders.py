"""Placing units: a car plant's days against a local search, and due times against exhaustive search and CP-SAT."""

import random
import time
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from benchmarks.harness import Case, Row, cases, compile_kernels, flags, print_table
from benchmarks.peers.launch_orders import fewest_late_by_cp_sat, fewest_late_by_trying_all, late_by_priority
from benchmarks.sequencing import generated
from service.solving.actions import loads_in
from service.solving.launch.table import read_table_for, sequence_rows
from service.solving.schemas import BalanceOptions
from service.solving.sequence_options import BatchSize, SequenceOptions
from service.solving.sequence_problem import ShiftLoads
from service.solving.sequence_units import ShiftUnitList, UnitToPlace
from service.solving.sequencing import sequence_units
from solvers.control import Control

PACE = Fraction(60 * 10**6)
STATIONS = 10
FIGURES = {"excess": "Excess", "changeovers": "Colour changes", "soft_excess": "Soft excess"}
KINDS = {
    "due times": (1, False),
    "with priorities": (3, False),
    "with earliest starts": (1, True),
    "with both": (3, True),
}


def car_plant(data: Path, days: list[Case], seconds: float) -> Iterator[Row]:
    """The baseline's figures are those of the list, from 10 s on one core."""
    ours = theirs = 0.0
    for day in days:
        rules = (dict(rule.split("=") for rule in day[key].split()) for key in ("rules", "soft_rules"))
        options = SequenceOptions(
            spacing=next(rules),
            soft_spacing=next(rules),
            batches={"colour": BatchSize(most=int(day["most_of_a_colour"]))},
            changeovers={"colour": True},
        )
        table = read_table_for(data / day["file"], options)
        result = sequence_rows(table, loads_in(table), options, BalanceOptions(time_limit=seconds), Control())
        found, baseline = [result.metrics[key] for key in FIGURES], [float(day[f"baseline_{key}"]) for key in FIGURES]
        ours, theirs = ours + found[1], theirs + baseline[1]
        yield {
            "Day": Path(day["file"]).stem,
            **{
                label: f"{own:,.0f} ({other:,.0f})"
                for label, own, other in zip(FIGURES.values(), found, baseline, strict=True)
            },
            "Against the baseline": "ahead" if found < baseline else "level" if found == baseline else "behind",
            "Took, s": f"{result.solve_seconds:.1f}",
        }
    yield {
        "Day": "all",
        "Excess": "",
        "Colour changes": f"{ours:,.0f} ({theirs:,.0f})",
        "Soft excess": "",
        "Against the baseline": f"{ours / theirs - 1:+.1%}",
        "Took, s": "",
    }


def random_shift(
    seed: int, units: int, orders: int, priorities: int, releases: bool
) -> tuple[ShiftLoads, ShiftUnitList]:
    """Orders of one model each, due in the first four fifths of the shift, so that some must be late."""
    draw, line = random.Random(seed), generated(1_000, 8, STATIONS)
    cuts, transit, placed = [0, *sorted(draw.sample(range(1, units), orders - 1)), units], STATIONS * PACE, []
    for number in range(orders):
        size, model = cuts[number + 1] - cuts[number], draw.choice(list(line.demand))
        last = draw.uniform(size - 1, max(size, 0.8 * units))
        first = max(0.0, last - size * draw.uniform(1, 8)) if releases and draw.random() < 0.5 else 0.0
        due, earliest = (Fraction(round(place * PACE)) for place in (last, first))
        placed += [UnitToPlace(model, f"O{number}", {}, due + transit, earliest, draw.randrange(priorities))] * size
    demand = {model: sum(unit.model == model for unit in placed) for model in line.demand}
    return replace(line, demand=demand, pace=PACE), ShiftUnitList(placed, transit=transit)


def small(kind: str, shifts: int) -> Row:
    same = proved = 0
    for seed in range(shifts):
        mix, shift = random_shift(seed, 9, 5, *KINDS[kind])
        placed = sequence_units(mix, shift, SequenceOptions())
        same += late_by_priority(shift, PACE, placed.order) == fewest_late_by_trying_all(shift, PACE)
        proved += placed.result.sequence_status == "optimal"
    return {"9 units, 5 orders": kind, "Shifts": shifts, "As few late as exhaustive search": same, "Optimal": proved}


def large(kind: str, seed: int, seconds: float) -> Row:
    mix, shift = random_shift(seed, 500, 100, *KINDS[kind])
    placed, started = sequence_units(mix, shift, SequenceOptions(), time_limit=seconds), time.monotonic()
    theirs, is_proved = fewest_late_by_cp_sat(shift, PACE, seconds)
    return {
        "500 units, 100 orders": kind,
        "Late, by priority": " + ".join(map(str, late_by_priority(shift, PACE, placed.order))),
        "Proved": "yes" if "late" in placed.result.sequence_proved else "no",
        "Took, with all criteria, s": f"{placed.result.solve_seconds:.2f}",
        "CP-SAT's late": " + ".join(map(str, theirs)),
        "CP-SAT proved": "yes" if is_proved else "no",
        "CP-SAT took, s": f"{time.monotonic() - started:.2f}",
    }


def main() -> None:
    parser = flags(__doc__)
    parser.add_argument("--only", choices=["renault", "due"], help="one of the two parts")
    arguments = parser.parse_args()
    compile_kernels()
    seconds = 1.0 if arguments.quick else 10.0
    if arguments.only in (None, "renault"):
        print_table(
            car_plant(arguments.data, cases(arguments.data, "renault")[:: 4 if arguments.quick else 1], seconds)
        )
    if arguments.only in (None, "due"):
        print_table(small(kind, 5 if arguments.quick else 50) for kind in KINDS)
        print_table(large(kind, seed, seconds) for kind in KINDS for seed in range(1 if arguments.quick else 3))


if __name__ == "__main__":
    main()
