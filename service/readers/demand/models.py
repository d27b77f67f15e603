"""The model that a label in a demand table names."""

from collections.abc import Sequence

from service.readers.cells.references import loose
from service.readers.cells.vocabulary import phrases, words


class Models:
    """A product's models, by any spelling that fits only one."""

    def __init__(self, models: Sequence[str]) -> None:
        self.names = models
        spellings: dict[str, set[str]] = {}
        for model in models:
            for spelling in (loose(model), _without_word(model)):
                spellings.setdefault(spelling, set()).add(model)
        self.spellings = {spelling: fits.pop() for spelling, fits in spellings.items() if len(fits) == 1}

    def find(self, label: str) -> str | None:
        if label in self.names:
            return label
        return self.spellings.get(loose(label)) or self.spellings.get(_without_word(label))


def _without_word(label: str) -> str:
    """`A` for `Model A` and for `Demand A`."""
    found = words(label)
    for part in phrases(found):
        if not part.senses & {"model", "demand"}:
            return loose(label[found[part.first].start :].strip(" ()[]"))
    return loose(label)
