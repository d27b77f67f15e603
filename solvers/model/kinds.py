"""Kinds: the values of a task attribute such as the machine type, of which an operator can handle only a few."""

from collections.abc import Iterable

from solvers.model.product import MACHINE_TYPE, Product, Task

NO_KIND = frozenset(
    {
        *("", "-", "--", "–", "—", "/", "n/a", "na", "nil", "none", "no machine"),
        *("manual", "manual work", "manually", "mnl", "hand", "by hand", "hand work", "handwork", "helper"),
        *("manuell", "handarbeit", "von hand", "manuel", "à la main", "manuale", "a mano", "handmatig", "ręcznie"),
        *("elle", "el işi", "thủ công", "вручную", "手工", "手作業", "수작업"),
    }
)


def kinds_among(tasks: Iterable[Task], attribute: str) -> dict[str, str]:
    """Each task's kind, by id. Case and spacing do not count: the first spelling stands for all. Hand work has none."""
    spellings: dict[str, str] = {}
    kinds = {}
    for task in tasks:
        value = task.attributes.get(attribute, "")
        text = " ".join(value.split()) if isinstance(value, str) else f"{value:.15g}"
        if text.casefold() not in NO_KIND:
            kinds[task.id] = spellings.setdefault(text.casefold(), text)
    return kinds


def machine_types(product: Product) -> dict[str, str]:
    """The machine type of each task that needs one."""
    return kinds_among(product.tasks, MACHINE_TYPE)
