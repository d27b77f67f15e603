"""A known product, written as a factory might write it, with a random choice of troubles."""

import random
from dataclasses import dataclass, field

from tests.support.workbook_formats import Error, Grid

NAMES = [
    *("Place base", "Fit clamp", "Drive screws", "Route cable", "Press bearing", "Glue foam", "Leak test", "Close lid"),
    *(
        "CT wiring",
        "Total inspection",
        "Cycle the valve",
        "Label",
        "Check model",
        "Set time",
        "Pack",
        "Walk to station",
    ),
]
WORDS = {
    "en": {"id": "No", "name": "Operation", "time": "Time (s)", "links": "Predecessors", "total": "Total"},
    "de": {"id": "Nr", "name": "Vorgang", "time": "Zeit (s)", "links": "Vorgänger", "total": "Summe"},
    "fr": {"id": "N°", "name": "Opération", "time": "Temps (s)", "links": "Antécédents", "total": "Total"},
}
TIME_FORMS = ("plain", "models", "grouped models", "parts", "sparse parts", "readings", "stations")
STATIONS = ["Press", "Weld", "Finish"]


@dataclass
class Column:
    header: str
    cells: list
    group: str | None = None
    sums: bool = False  # a total row adds it up


@dataclass
class Study:
    """`times` are seconds by task and model, and `pairs` are positions. With `has_error` it must not be read."""

    names: list
    times: list
    pairs: set
    cycle_time: float | None = None
    has_error: bool = False
    troubles: list = field(default_factory=list)
    sheets: dict = field(default_factory=dict)


def troubled_study(seed, merging=True):
    return _Writer(seed, merging).study


class _Writer:
    def __init__(self, seed, merging):
        self.pick, self.merging = random.Random(seed), merging
        self.words = WORDS[self.pick.choice(list(WORDS))]
        self.size = self.pick.randint(5, 10)
        self.study = Study(self.pick.sample(NAMES, self.size), [], set())
        self.stations = [STATIONS[3 * at // self.size] for at in range(self.size)]
        self.form = self.pick.choice(TIME_FORMS)
        self.study.troubles.append(self.form)
        self.ids, self.links, keys = self.keys()
        times = self.time_columns()
        factors, others = self.factor_columns(), self.other_columns()
        blocks = [times + factors, *([column] for column in others + ([self.links] if self.links else []))]
        self.pick.shuffle(blocks)
        self.columns = keys + [column for block in blocks for column in block]
        if self.has("an error", 0.08):
            self.pick.choice(times).cells[self.pick.randrange(self.size)] = Error(
                self.pick.choice(["#REF!", "#VALUE!"])
            )
            self.study.has_error = True
        self.lay_out()

    def has(self, trouble, chance=0.3):
        if present := self.pick.random() < chance:
            self.study.troubles.append(trouble)
        return present

    def seconds(self):
        return float(self.pick.randint(400, 6000)) / 100

    def keys(self):
        style = self.pick.choice(["numbers", "codes", "tens", "places", "names", "restarting"])
        self.study.troubles.append(f"ids as {style}")
        self.restarting = style == "restarting" and self.form != "stations"
        ids = [
            {"codes": f"T{at + 1}", "tens": 10 * at + 10, "places": at + 3}.get(style, at + 1)
            for at in range(self.size)
        ]
        name = Column(self.words["name"], self.study.names)
        if self.restarting:
            numbers = [at + 1 - self.stations.index(self.stations[at]) for at in range(self.size)]
            return numbers, None, [Column(self.words["id"], numbers), name, Column("Station", self.stations)]
        if style == "names":
            return None, None, [name]
        before = [self.pick.sample(range(at), min(at, self.pick.choice([1, 1, 2]))) for at in range(self.size)]
        self.study.pairs = {(other, at) for at, own in enumerate(before) for other in own}
        lists = [
            ids[own[0]] if len(own) == 1 else "; ".join(str(ids[other]) for other in own) or None for own in before
        ]
        keys = [name, Column("Poste", ids)] if style == "places" else [Column(self.words["id"], ids), name]
        return ids, Column(self.words["links"], lists), keys

    def time_columns(self):
        pick, rows, form = self.pick, range(self.size), self.form
        if form in ("models", "grouped models"):
            labels = pick.choice([["Sedan", "Wagon"], ["M1", "M2", "M3"], ["Model A", "Model B"]])
            cells = [[self.seconds() for _ in labels] for _ in rows]
            for at in pick.sample(rows, 2):
                cells[at][pick.randrange(len(labels))] = None
            self.study.times = [[time or 0 for time in row] for row in cells]
            return self.named(labels, cells, self.words["time"] if form == "grouped models" else None)
        base = [self.seconds() for _ in rows]
        self.study.times = [[time] for time in base]
        if form == "parts":
            cells = [[share := round(time * pick.random(), 2), round(time - share, 2)] for time in base]
            return self.named(pick.choice([["Manual time", "Machine time"], ["VA (s)", "NVA (s)"]]), cells)
        if form == "sparse parts":
            cells = [[time, None] if pick.random() < 0.5 else [None, time] for time in base]
            return self.named(pick.choice([["Value", "Loss"], ["Hands", "Feet"]]), cells, self.words["time"])
        if form == "stations":
            cells = [
                [time if each == own else None for each in STATIONS]
                for time, own in zip(base, self.stations, strict=True)
            ]
            return self.named(pick.choice([STATIONS, ["Station 1", "Station 2", "Station 3"]]), cells)
        if form == "readings":
            stem, group = pick.choice([("Obs ", None), ("c", None), ("Cycle ", None), ("", None), ("", "Observations")])
            cells = [[round(time + step, 2) for step in pick.sample([-0.4, -0.2, 0, 0.2, 0.4], 5)] for time in base]
            return self.named([f"{stem}{at}" if stem else at for at in range(1, 6)], cells, group)
        return self.named([self.words["time"]], [[time] for time in base])

    def named(self, labels, cells, group=None):
        return [
            Column(label, list(own), group, True) for label, own in zip(labels, zip(*cells, strict=True), strict=True)
        ]

    def factor_columns(self):
        columns = []

        def factor(header, values, written, effect):
            chosen = [self.pick.choice(values) for _ in range(self.size)]
            columns.append(Column(header, [written(value) for value in chosen]))
            self.study.times = [
                [time * effect(by) for time in row] for row, by in zip(self.study.times, chosen, strict=True)
            ]

        def percent():
            return self.pick.choice([lambda value: f"{value}%", lambda value: value, lambda value: value / 100])

        if self.has("a rating"):
            factor("Rating", [80, 95, 100, 110], percent(), lambda value: value / 100)
        if self.has("an allowance"):
            factor("Allowance", [10, 12, 15], percent(), lambda value: 1 + value / 100)
        if self.has("a frequency"):
            factor("Frequency", [1, 1, 2, 4, 0.5], lambda value: value, lambda value: value)
        if self.has("pieces per cycle", 0.2):
            factor(
                self.pick.choice(["Pieces per cycle", "Batch size"]),
                [1, 1, 2, 5],
                lambda value: value,
                lambda value: 1 / value,
            )
        if self.form in ("plain", "readings", "parts") and columns and self.has("the standard time beside"):
            self.study.times = [[round(time, 2)] for (time,) in self.study.times]
            columns.append(Column("Standard time (s)", [time for (time,) in self.study.times], sums=True))
        return columns

    def other_columns(self):
        headers = [header for header in ("Setup time", "Skill level", "Cost") if self.has(header, 0.2)]
        return [Column(header, [self.pick.randint(20, 90) for _ in range(self.size)]) for header in headers]

    def header_rows(self):
        """The rows, and the merges among them."""
        columns = self.columns
        if not any(column.group for column in columns):
            return [[column.header for column in columns]], []
        grouped = [at for at, column in enumerate(columns) if column.group]
        upper = [None if at in grouped[1:] else column.group or column.header for at, column in enumerate(columns)]
        lower = [column.header if column.group else None for column in columns]
        merges = [(0, at, 1, at) for at in range(len(columns)) if at not in grouped] + [(0, grouped[0], 0, grouped[-1])]
        return [upper, lower], merges if self.merging and self.has("a merged header", 0.7) else []

    def sum_row(self, label, rows):
        def total(column):
            return round(sum(cell for at in rows if isinstance(cell := column.cells[at], float)), 2)

        at = next(at for at, column in enumerate(self.columns) if column.cells is self.study.names)
        return [total(each) if each.sums else label if index == at else None for index, each in enumerate(self.columns)]

    def body_rows(self):
        rows, sections, gaps = [], self.has("subtotals", 0.15), self.has("blank rows", 0.15)
        for at in range(self.size):
            rows.append([column.cells[at] for column in self.columns])
            if self.stations[at + 1 : at + 2] != [self.stations[at]]:
                own = [row for row in range(self.size) if self.stations[row] == self.stations[at]]
                rows += [self.sum_row(f"Subtotal {self.stations[at]}", own)] * sections + [[]] * gaps
        if self.has("spare rows"):
            rows += [[0.0 if column.sums else None for column in self.columns]] * self.pick.randint(1, 3)
        if self.has("a total", 0.5):
            rows.append(self.sum_row(self.words["total"], range(self.size)))
        if self.has("signatures"):
            rows += [
                [],
                ["Prepared by:", "A. Person", "Approved by:", "B. Person"],
                ["Times were taken on the early shift"],
            ]
        return rows

    def lay_out(self):
        above = [["Time study of the pump line"], []] * self.has("a title")
        if self.has("a form"):
            self.study.cycle_time = 90
            above += [["Process name:", "Pump", "Product:", "P7", "Takt time:", 90, "Cycle time:", 84], ["Shift:", 2]]
            above += [[]] * self.has("a gap under the form", 0.5)
        header, merges = self.header_rows()
        margin = self.pick.choice([0, 0, 1])
        rows = [[None] * margin + row for row in above + header + self.body_rows()]
        merges = [
            (top + len(above), left + margin, bottom + len(above), right + margin)
            for top, left, bottom, right in merges
        ]
        if self.has("a sheet of instructions"):
            advice = [["Fill in the predecessors of each task"], ["Give each time in seconds"], ["Ask Ann if in doubt"]]
            self.study.sheets["README"] = Grid(advice)
        self.study.sheets["Study"] = Grid(rows, tuple(merges))
