"""What the plant's state machine chooses from."""

from tests.support.planner import MONDAY
from tests.support.shop import CALENDAR, EARLY, LATE, NEXT_EARLY, NIGHT

SHIFTS = EARLY, LATE, NIGHT, NEXT_EARLY
MODEL_OF = {"a": "M1", "b": "M2", "c": "M1"}
QUICK = {"sequence": "level", "threads": 1, "time_limit": 0.05}
EVERY_SHIFT = {"date": MONDAY, "until": NEXT_EARLY[0]}
CALENDARS = {
    "usual": {},
    "short early shift": {"shifts": [CALENDAR["shifts"][0] | {"end": "10:00"}, *CALENDAR["shifts"][1:]]},
    "a break": {
        "shifts": [CALENDAR["shifts"][0] | {"breaks": [{"start": "06:05", "end": "06:20"}]}, *CALENDAR["shifts"][1:]]
    },
    "no night shift": {"exceptions": [{"date": MONDAY, "shifts": ["early", "late"]}]},
}
STRAIGHT = {"shape": None, "crew": None, "parallel": None, "copies": None, "operators": None}
KINDS = {
    "straight": STRAIGHT,
    "parallel": STRAIGHT | {"parallel": 2, "copies": {"S2": 2}, "operators": 6},
    "u": STRAIGHT | {"shape": "u"},
    "two-sided": STRAIGHT | {"shape": "two-sided"},
    "crew": STRAIGHT | {"crew": 2},
}
SIDES = {"2": "L", "4": "R", "6": "R", "7": "L"}
TRANSPORTS = (
    {"transport": None, "on_overload": None, "buffers": None, "variation": None, "runs": None},
    {"transport": "indexed"},
    {"transport": "free", "buffers": 1},
    {"transport": "moving", "on_overload": "stop"},
    {"variation": "10%", "runs": 20},
)
RULES = (
    {"rules": {}, "sequencing": {}},
    {"rules": {"fixed": {"10": 4}}},
    {"rules": {"apart": [["1", "4"]]}},
    {"sequencing": {"spacing": {"M1": "1/2"}}},
    {"sequencing": {"changeovers": {"colour": "90s"}}},
    {"sequencing": {"batches": {"M2": {"most": 2}}}},
)
