"""The promise to programs that read `--json`: the keys of each command's output, as seen on the examples."""

import json
import re
import shlex
import tempfile
from contextlib import chdir

from tests.support.commands import taktline
from tests.support.environment import only_settings

HOOK = "http://127.0.0.1/hooks"  # never called: no worker runs
TIME_LIMIT = 3  # seconds: these searches end with a proof long before, so a busy machine gives the same keys
MIX = "--demand M1=2,M2=3,M3=4,M4=1"
SHIFT = "--date 2027-03-01 --shift early"

# Run in order. A command that comes twice shows keys that the first run leaves empty.
COMMANDS = f"""
examples
inspect examples/webcam.csv --json
balance examples/webcam.csv --stations 4 {MIX} --alternatives 2 --out today.json --json
balance examples/webcam.csv --cycle-time 70 {MIX} --json
balance examples/webcam.csv --demand M1=9,M2=1 --from today.json --max-moves 2 --json
balance examples/webcam.csv --demand M1=9,M2=1 --from today.json --trade-off --json
sequence examples/webcam-loads.csv --rule M3=1/4 --time-limit 0.2 --json
compare examples/webcam.csv --cycle-time 70 --method two-stage,cpm-lpt --json
products import camera examples/webcam.csv --json
products list --json
products revisions camera --json
products show camera --json
lines set L1 examples/line.toml --product camera --stations 4 --json
lines list --json
lines show L1 --json
demand import L1 examples/week.csv --json
demand set L1 M1=2,M2=3,M3=4,M4=1 {SHIFT} --json
demand list L1 --from 2027-03-01 --json
demand show L1 {SHIFT} --json
lines shifts L1 --from 2027-03-01 --to 2027-03-01 --json
webhooks add {HOOK} --line L1 --json
plan --line L1 {SHIFT} --alternatives 2 --json
plans release L1 1 --json
plan --line L1 --date 2027-03-02 --shift early --demand M2=9,M4=1 --json
plan --line L1 --date 2027-03-08 --until 2027-03-08 {MIX} --json
plans --json
plans show L1 1 --json
plans check L1 1 7 S4 --json
plans edit L1 1 --move 7=S4 --json
plans restore L1 1 --json
plans diff L1 2 --against 1 --json
plans trade-off L1 2 --json
plans launches L1 1 --json
plans walk L1 1 --json
plans simulate L1 1 --transport free --variation 10% --runs 20 --json
plans stations L1 7 --json
plans trends L1 --from 2027-03-01 --to 2027-03-31 --json
units report L1 started L1-000001 --at 2027-03-01T05:00Z
units list L1 --json
units events L1 --json
dispatch L1 {SHIFT} --station S2 --json
progress L1 {SHIFT} --at 2027-03-01T05:05Z --json
plans withdraw L1 1 --json
orders import L1 examples/orders.csv --json
orders set L1 R M4 900 --due 2027-03-08 --serial V1 --json
orders show L1 R --json
plan --line L1 --from-orders --date 2027-03-09 --until 2027-03-09 --shift early --time-limit 0.3 --json
orders list L1 --json
plan --line L1 --date 2027-03-10 --shift early --demand M2=600 --json
plans remedies L1 9 --json
audit --json
webhooks list --json
webhooks deliveries 1 --json
keys create line-1 --role mes --json
keys list --json
"""
KINDS = {
    dict: "object",
    list: "list",
    str: "string",
    bool: "boolean",
    int: "number",
    float: "number",
    type(None): "null",
}


def take():
    """By command line, since flags decide which keys there are."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder), only_settings(webhook_targets=HOOK):
        printed = {line: taktline(*shlex.split(line), time_limit=TIME_LIMIT) for line in COMMANDS.strip().splitlines()}
    return {line: shape_of(json.loads(text)) for line, text in printed.items() if line.endswith("--json")}


def shape_of(document):
    """The kinds of value at each path, such as `{".stations[].load": "number"}`."""
    kinds = {}
    for path, value in _walk(document, ""):
        kinds.setdefault(path, set()).add(KINDS[type(value)])
    return {path: " ".join(sorted(found)) for path, found in sorted(kinds.items()) if path}


def _walk(value, path):
    yield path, value
    if isinstance(value, list):
        for item in value:
            yield from _walk(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            is_data = not re.fullmatch("[a-z][a-z0-9_]*", key)  # a model, a task or a station
            yield from _walk(item, f"{path}.{'*' if is_data else key}")


def breaks(old, new):
    for line, before in old.items():
        if line not in new:
            yield f"`{line}` is no longer run"
            continue
        for path, kinds in before.items():
            if path in new[line]:
                if kinds != "null" and (surplus := {*new[line][path].split()} - {*kinds.split()}):
                    yield f"`{line}` {path} may now be {', '.join(sorted(surplus))}"
            elif not _is_a_matter_of_data(path, new[line]):
                yield f"`{line}` {path} is gone"


def _is_a_matter_of_data(path, shape):
    """Whether it lies in a list or a map that happens to be empty this time."""
    return any(
        path[: step.end()] not in shape and path[: step.start()] in shape for step in re.finditer(r"\[]|\.\*", path)
    )
