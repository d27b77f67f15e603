"""The side of the unit from which a task is done: left, right or either."""

from collections.abc import Iterable

from solvers.errors import Fault, InputError
from solvers.model.product import SIDE, Product

LEFT, RIGHT, EITHER = "L", "R", "E"
SEATS = {LEFT: (0,), RIGHT: (1,), EITHER: (0, 1)}
_WORDS = {
    LEFT: "l, lh, left, left side, left hand, li, links, g, gauche, i, izq, izquierda, izquierdo, s, sx, sinistra, "
    "sinistro, esq, esquerda, esquerdo, lewa, lewy, sol, trái, kiri, л, левая, левый, слева, 左, 左侧, 左側, 좌, 왼쪽",
    RIGHT: "r, rh, right, right side, right hand, re, rechts, d, droite, droit, der, derecha, derecho, dx, destra, "
    "destro, dir, direita, direito, p, prawa, prawy, sağ, phải, kanan, п, правая, правый, справа, 右, 右侧, 右側, 우, "
    "오른쪽",
    EITHER: "e, either, any, l/r, r/l, lr, -, –, —, n/a, egal, beliebig, indifférent, indifferent, cualquiera, "
    "indistinto, indifferente, qualsiasi, qualquer, willekeurig, dowolna, herhangi, farketmez, bất kỳ, любая, 任意, "
    "どちらでも, 무관",
}
_SIDE_OF = {"": EITHER} | {word: side for side, words in _WORDS.items() for word in words.split(", ")}


def sides_meant(values: Iterable[object]) -> list[str | None]:
    """The side that each cell of one column names, or None. A blank is either."""
    words = [" ".join(str(value).split()).casefold() for value in values]
    sides = [_SIDE_OF.get(word) for word in words]
    if "d" in words and LEFT not in sides:  # Portuguese: esquerda and direita
        return [LEFT if word == "e" else side for word, side in zip(words, sides, strict=True)]
    return sides


def sides_of(product: Product) -> dict[str, str]:
    """Each task's side, by id."""
    values = {task.id: task.attributes.get(SIDE, "") for task in product.tasks}
    sides = dict(zip(values, sides_meant(values.values()), strict=True))
    if faults := [
        Fault(f"task {task} has the side {values[task]!r}; write L, R or E (either)", "shape")
        for task, side in sides.items()
        if side is None
    ]:
        raise InputError(faults)
    return {task: side for task, side in sides.items() if side}
