"""A table on a sheet: columns with headers, and the rows under them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import islice

from service.readers.cells.headers import Meaning, meaning
from service.readers.cells.numerals import is_dash, is_time
from service.readers.cells.vocabulary import key
from service.readers.formats.grid import Cell, Row, Sheet, letter, quoted
from service.readers.remedies import Interpretation, Setting, option, question, remedy
from solvers.errors import Fault, InputError
from solvers.words import some_of

SAMPLE = 200  # cells that tell what a column holds


@dataclass(eq=False)
class Column:
    """`role` is set once it is decided, and `by` says what decided it."""

    index: int
    header: str
    meaning: Meaning
    cells: Sequence[Cell]
    role: str | None = None
    by: str = "header"
    twin: bool = False  # another column has the same header

    def __str__(self) -> str:
        return quoted(self.header) if self.header else f"column {letter(self.index)}"

    @property
    def label(self) -> str:
        return self.meaning.rest or self.header or letter(self.index)

    def setting(self, role: str) -> Setting:
        """The setting that gives this column a role."""
        name = letter(self.index) if self.twin or not self.header else " ".join(self.header.split())
        return Setting("column", f"{role}={name}", letter(self.index))

    def flag(self, role: str) -> str:
        """How the user gives this column a role."""
        return remedy(self.setting(role))

    def take(self, role: str, by: str = "header") -> None:
        self.role, self.by = role, by

    def cell_in(self, row: Row) -> Cell:
        """As it is written, in any row of the sheet."""
        return row.cells[self.index] if self.index < len(row.cells) else ""

    def sample(self) -> list[Cell]:
        return list(islice((cell for cell in self.cells if cell != "" and not is_dash(cell)), SAMPLE))

    def heads_blocks(self) -> bool:
        """Whether several values are each written once, from the first row on, with blanks under most of them."""
        written = [cell for cell in self.cells if cell != ""]
        return 1 < len(set(written)) == len(written) <= len(self.cells) / 2 and self.cells[0] != ""

    def holds_times(self) -> bool:
        sample = self.sample()
        return bool(sample) and 2 * sum(map(is_time, sample)) >= len(sample)


@dataclass(eq=False)
class Table:
    sheet: Sheet
    header_row: int | None
    columns: list[Column]
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    matrix_rows: str | None = None  # what the rows of a precedence matrix mark, if the user has said
    header_lines: list[Row] = field(default_factory=list)
    alone: bool = True  # no other table is on its sheet

    def __str__(self) -> str:
        first = self.header_row or next((row.number for row in self.rows), 1)
        beside = self.columns and self.columns[0].index and not self.alone
        where = f"the table at {f'cell {letter(self.columns[0].index)}' if beside else 'row '}{first}"
        if self.sheet.name is None:
            return where
        return f"sheet '{self.sheet.name}'" if self.alone else f"{where} of sheet '{self.sheet.name}'"

    def taken(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def first(self, role: str) -> Column | None:
        return next(iter(self.taken(role)), None)

    def headed(self, *roles: str | None) -> list[Column]:
        """The columns, not yet taken, whose header has one of these roles."""
        return [column for column in self.columns if column.role is None and column.meaning.role in roles]

    def free(self) -> list[Column]:
        return [column for column in self.columns if column.role is None]

    def place(self, position: int, column: Column | None = None) -> str:
        return self.sheet.place(self.rows[position].number, column.index if column else None)

    def fault(self, message: str, position: int, column: Column | None = None) -> Fault:
        return Fault(message, place=self.place(position, column))

    def header_fault(self, message: str, column: Column | None = None) -> Fault:
        row = self.header_row or self.sheet.rows[0].number
        return Fault(message, "columns", self.sheet.place(row, column.index if column else None))

    def ask(self, lead: str, answers: Sequence[Interpretation], column: Column | None = None) -> InputError:
        """A question about the table's columns, placed at a header."""
        return question(lead, answers, self.header_fault(lead, column).place)

    def keep(self, positions: Sequence[int]) -> None:
        if len(positions) < len(self.rows):
            self.rows = [self.rows[position] for position in positions]
            for column in self.columns:
                column.cells = [column.cells[position] for position in positions]

    def find(self, header: str) -> Column | None:
        """The column with this header, however it is spelled, or else with this letter."""
        for matches in (
            [column for column in self.columns if column.header == header],
            [column for column in self.columns if key(header) and key(column.header) == key(header)],
            [column for column in self.columns if column.meaning.rest == header],
            [column for column in self.columns if letter(column.index) == header.upper()],
        ):
            if len(matches) > 1:
                letters = " or ".join(letter(column.index) for column in matches)
                raise InputError(f"several columns are headed '{header}'; name one by its letter, {letters}", "columns")
            if matches:
                return matches[0]
        return None

    def overrule(self, wishes: Sequence[tuple[str, str]]) -> None:
        """Give columns the roles that the user asks for."""
        faults = []
        for role, header in wishes:
            if column := self.find(header):
                column.take(role, "option")
            else:
                faults.append(self.header_fault(f"{role}: there is no column '{header}', only {named(self.columns)}"))
        if faults:
            raise InputError(faults)


def taking(label: str, role: str, *columns: Column) -> Interpretation:
    """The answer that gives these columns a role."""
    return Interpretation(label, [column.setting(role) for column in columns])


def flags(columns: Sequence[Column], role: str) -> str:
    """How the user gives all these columns a role."""
    return remedy(*(column.setting(role) for column in columns))


def named(columns: Sequence[Column]) -> str:
    return some_of([str(column) for column in columns])


def wishes_in(columns: Sequence[str], roles: Collection[str]) -> list[tuple[str, str]]:
    """`ROLE=HEADER` options as pairs. A role may be given by any word for it, such as `id` or `duration`."""
    wishes = []
    for wish in columns:
        word, _, header = (part.strip() for part in wish.partition("="))
        role = word.lower() if word.lower() in roles else meaning(word).role
        role = "task" if role == "id" else role
        if role is None or role not in roles or not header:
            message = f"{option('column')} takes ROLE=HEADER, not '{wish}'; the roles are {', '.join(roles)}"
            raise InputError(message, "columns")
        wishes.append((role, header))
    return wishes
