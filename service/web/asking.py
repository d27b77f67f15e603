"""Before a form overwrites something: is it still what the page showed, and does the user mean to lose it?"""

from collections.abc import Mapping, Sequence

from service.common.errors import Conflict
from service.web.forms import Fields

MOST_CHANGES_SHOWN = 12


class Question(Conflict):
    """Nothing is stored. The page shows the changes, and a button for each choice sends the form again."""

    def __init__(self, question: str, changes: Sequence[str], choices: Mapping[str, str]) -> None:
        shown = list(changes[:MOST_CHANGES_SHOWN])
        if len(changes) > len(shown):
            shown.append(f"and {len(changes) - len(shown):,} more")
        super().__init__("\n".join([question, *shown]))
        self.choices = choices  # a label for each value of the field `choice`


def refuse_if_changed(form: Fields, tag: str, what: str, field: str = "seen") -> None:
    """A form has the tag of what it showed. The caller holds the lock of that thing."""
    if field in form and form.text(field) != tag:
        raise Conflict(f"someone else has changed {what} since this page was opened, so nothing was saved: reload it")
