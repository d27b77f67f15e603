"""What the beam is asked: can so many operators staff these tasks, within so many moves and copied tasks?

Stations count from the end at which the pass begins. The last of them also stands for every later one; on a line of
limited length it takes no copies.
"""

from typing import NamedTuple

from solvers.core.instance import Floats, Ints
from solvers.search.moves import Costs
from solvers.search.question import Bools, FitQuestion, KindTable


class StaffingQuestion(NamedTuple):
    fit: FitQuestion  # the tasks; its cycle is the room of the largest station, and `capacities` are for `per` people
    per: Ints  # [weighting]
    side: int
    operators: int
    room: Ints  # [copies]: the time that a station holds
    limits: Ints  # [copies, capacity]
    kinds: KindTable
    ruled: Bools  # [task]: whether it takes a further capacity or has a kind
    least: Ints  # [station]: copies; 0 if it may close
    most: Ints  # [station]
    owed: Ints  # [station]: the operators that it and the later ones must have
    seats: Ints  # [station]: the operators that they can have
    skips: bool  # whether it matters which stations close
    moves: int
    cost: Costs  # [station, task]: moves spent by being there
    due: Costs  # [station, task]: the least cost from there on
    home: Ints  # [task]: the one station where it costs least, or -1
    staff: Ints  # [station, moves]: the operators that it and the later ones need if so many of their tasks leave
    copied: int  # the most copied tasks, beyond those that their own length forces
    need: Ints  # [task]: the copies that it takes alone
    size: Ints  # [task]: how many of the product's tasks it stands for
    full_up_to: int  # with so many copies or fewer, a load with room for another task is of no use
    lean: bool  # whether a load that fewer copies could take is of no use


class Pricing(NamedTuple):
    """What a pass minimises. With no weight at all, the first layout ends it."""

    copied: float
    smoothing: bool  # then every operator must be used
    work: Floats  # [task, term]: a station pays for how far each sum is from an even share
    even: Floats  # [term]: one operator's
    noise: float
