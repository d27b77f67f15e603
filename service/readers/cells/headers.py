"""What a header says about its column."""

import re
from dataclasses import dataclass
from functools import lru_cache

from service.readers.cells.vocabulary import LONGEST_LABEL, Phrase, Word, means, mentions, phrases, words

UNITS = ("s", "min", "h", "cmin", "tmu", "dmh", "ms", "other_unit")
RULE_ROLES = ("fixed", "allowed", "together", "apart", "needs")
LINK_ROLES = ("predecessors", "successors")

# Roles that need the whole header, give or take filler: "Station Wagon" is no station.
_WHOLE = (*RULE_ROLES, "cycle_time", "work_type", "unit", "station", "model", "sequence", "before", "after", "demand")
_PLAIN = {"filler", "id", "task", "name"}
# A time is "partial" if it is a part of the task's time, a step towards it, or one of several estimates of it.
_KINDS = {
    "standard": {"standard"},
    "partial": {"component", "setup", "observed", "normal", "estimate"},
    "total": {"total"},
    "average": {"average"},
}
# Units in brackets that mean something else elsewhere. A MOD is that of MODAPTS.
_ONLY_BESIDE_TIME = {"m": "min", "MOD": "other_unit", "MODs": "other_unit", "MODS": "other_unit"}
_BRACKETS = re.compile(r"[(\[（【]([^()\[\]（）【】]*)[)\]）】]")
_CLOCK_FORMAT = re.compile(r"\b(?:(h+:mm)(:ss)?|m+:ss)\b", re.I)
_HUNDREDTHS = re.compile(r"(?:1/100|0[.,]01) ?min", re.I)
_PER_MANY = re.compile(r"(?:(?<!\d)/|\b(?:per|pro|je|par|por) ) ?(1[.,]?000|100|10|dozen|doz|dz)(?!\d|[a-z]{5})", re.I)
_EXPLICIT = re.compile(r"(task|time|predecessors|attribute|text)(?: \((s|min|h|cmin|tmu|dmh)\))?: (.+)", re.S)
_CODE = re.compile(r"[A-Za-z]{1,2}|[A-Z]{3}|[A-Za-z]{0,3}[-_ ]?\d[\w./-]*")


@dataclass(frozen=True)
class Meaning:
    """`rest` is what the header says beside its role and unit, such as a model's name; `kind` tells times apart."""

    role: str | None = None
    rest: str = ""
    unit: str | None = None
    kind: str | None = None
    explicit: bool = False  # written `ROLE: NAME`, which leaves nothing to guess
    grouped: bool = False  # `rest` stands on a header row of its own
    group: str = ""  # the header above this one, over several columns


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    if explicit := _EXPLICIT.fullmatch(header):
        return Meaning(explicit[1], explicit[3], explicit[2], explicit=True)
    if len(header) > LONGEST_LABEL:
        return Meaning(rest=header)
    label, unit = _without_unit(re.sub(r"(?<=\w)['’]s\b", "", header))
    if not unit and (unit := _unit_per_piece(label)):
        return Meaning("bare_unit", label, unit)
    found = words(label)
    parts = list(phrases(found))
    role = "statistic" if label.lower() == "std" and not unit else _role(parts, unit)
    senses = {sense for part in parts for sense in part.senses}
    kind = next((kind for kind, signs in _KINDS.items() if signs & senses), None)
    if role is None and _PER_MANY.search(label) and senses & {"min", "h"} and parts[0].senses - {"piece"}:
        return Meaning("bare_unit", label, "other_unit")  # "Std hours per 100"
    if role == "bare_unit" and len(label) > 1:
        unit = unit_named(label)
    if role not in ("time", *LINK_ROLES):
        return Meaning(role, label, unit, kind)
    if unit is None and {"sam", "smv"} & {word.key for word in found}:
        unit = "min"
    if role == "time" and (many := _PER_MANY.search(header)) and not _ends_a_name(many):
        unit = "cmin" if (unit, many[1]) == ("min", "100") else "other_unit"  # the time of many pieces
    return Meaning(role, _rest(label, found, parts, role), unit, kind)


def _ends_a_name(many: re.Match[str]) -> bool:
    """`Time XR/10` and `Time Pro 100` are the times of models."""
    if not many[1].isdigit() or "piece" in mentions(many.string[many.end() :]):
        return False
    before = many.string[: many.start()].rpartition(" ")[2]
    is_model = is_code(before) and not means(before) & {"time", *UNITS}
    return many[0].startswith(("Pro", "PRO")) or (many[0].startswith("/") and is_model)


def unit_named(text: str) -> str | None:
    """The unit of time that the whole text names, as in `sec`, `in minutes` or `s/pc`."""
    if clock := _CLOCK_FORMAT.search(text):
        return "h" if clock[1] and not clock[2] else "s"
    if _HUNDREDTHS.fullmatch(text.strip(" .()[]")):
        return "cmin"
    if re.fullmatch(r"m(m|in)[.,] ?(ss|sec|sek)", text.strip(), re.I):  # 1.30 for a minute and a half
        return "other_unit"
    found = words(re.split(r"/| per ", text)[0])
    parts = [part for part in phrases(found) if part.senses & set(UNITS) or "filler" not in part.senses]
    return next((unit for unit in UNITS if unit in parts[0].senses), None) if len(parts) == 1 else None


def _unit_per_piece(label: str) -> str | None:
    """`Minutes per unit` and `sec/pc` name a unit. `Hours per day` does not."""
    _, *per = re.split(r"/| per ", label, maxsplit=1)
    return unit_named(label) if per and "piece" in means(per[0]) and len(label.partition("/")[0]) > 1 else None


def names_a_model(label: str) -> bool:
    """Whether a label says so itself: `Model A`, `M1`."""
    parts = [part.senses for part in phrases(words(label[:LONGEST_LABEL]))]
    named = len(parts) > 1 and any("model" in senses for senses in parts) and meaning(label).role != "model"
    return named or bool(re.fullmatch(r"[Mm][-_ ]?\d+", label))


def says_only(label: str, sense: str, *beside: str) -> bool:
    """Whether a label has the sense, and else only filler, a unit, a symbol or words with the senses `beside`."""
    found = words(_without_unit(label[:LONGEST_LABEL])[0])
    parts = list(phrases(found))
    allowed = {sense, "filler", *beside}
    return any(sense in part.senses for part in parts) and all(
        part.senses & allowed or re.fullmatch(r"[a-z%]", found[part.first].key) for part in parts
    )


def is_cycle_time_label(label: str) -> bool:
    """`Cycle time` and `Target takt (s)` are. `CT wiring` and `Station cycle time` are not."""
    return says_only(label, "cycle_time", "aim", "time", "piece")


def names_the_machine(label: str) -> bool:
    """`Machine` and `M/C type` do. `Machine time` does not."""
    return says_only(label, "machine_type")


def names_a_station(label: str) -> bool:
    """`Station 3`, `WS2` and `Operator B` do. `Station Wagon` does not."""
    stem = re.sub(r"[\W_]*\d+\W*$|[\W_]+[A-Z]$", "", label)
    return stem != label and (bool(means(stem) & {"station", "person"}) or stem.lower() == "st")


def is_code(label: str) -> bool:
    """Whether a label is a short code, as models and tasks have, and not a word."""
    return bool(_CODE.fullmatch(label))


def _without_unit(header: str) -> tuple[str, str | None]:
    for bracket in _BRACKETS.finditer(header):
        plural = bracket[1] == "s" and mentions(header) & {"task", *LINK_ROLES} and "time" not in mentions(header)
        if unit := unit_named(bracket[1]):
            return (header[: bracket.start()] + header[bracket.end() :]).strip(), None if plural else unit
        if bracket[1] in _ONLY_BESIDE_TIME and "time" in mentions(header):
            return (header[: bracket.start()] + header[bracket.end() :]).strip(), _ONLY_BESIDE_TIME[bracket[1]]
    if hundredths := _HUNDREDTHS.search(header):
        return header[: hundredths.start()].strip(" ([,"), "cmin"
    if clock := _CLOCK_FORMAT.search(header):
        return header[: clock.start()].strip(), unit_named(clock[0])
    found = words(header)
    parts = list(phrases(found))
    for part in reversed(parts[1:]):
        unit = next((unit for unit in UNITS if unit in part.senses), None)
        start, end = found[part.first].start, found[part.last - 1].end
        # A lone letter may be a model's size, as in "Time S".
        if unit and header[start:end] not in ("S", "H") and header[start - 1] != "(":
            label = header[:start].strip(" _-/,:")
            if mentions(label) & {"time", "cycle_time"} or (part is parts[-1] and end - start > 2):
                return (label + re.sub(r"^/\w+", "", header[end:])).strip(), unit
    return header, None


def _role(parts: list[Phrase], unit: str | None) -> str | None:
    senses = {sense for part in parts for sense in part.senses}
    telling = [part.senses for part in parts if part.senses & set(_WHOLE) or not part.senses & _PLAIN]
    if len(telling) == 1 and (whole := next((role for role in _WHOLE if role in telling[0]), None)):
        return whole
    if "statistic" in senses and not {"time", "standard", "allowance"} <= senses:  # "Standard time with allowance"
        return "statistic"
    if "cycle_time" in senses:
        return "time" if senses & {"standard", "average", "task"} else "cycle_time"
    if "station" in senses and "time" not in senses and senses & set(LINK_ROLES) and all(part.senses for part in parts):
        return "attribute"  # "Next station" names no task
    for role in ("time", *LINK_ROLES):
        if role in senses:
            return "statistic" if role == "time" and senses & {"station", "shift", "due"} else role
    if not telling:
        return next((role for role in ("name", "id", "task") if role in senses), "time" if unit else None)
    if len(parts) == 1 and senses & set(UNITS):
        return "bare_unit"
    return "attribute" if senses & {"attribute", "station", "sequence", "demand", "priority", "date", "id"} else None


def _rest(label: str, found: list[Word], parts: list[Phrase], role: str) -> str:
    """The label without the words for its role, and filler, at either end."""

    def says_nothing(part: Phrase) -> bool:
        capital = label[found[part.first].start : found[part.last - 1].end] == "N"
        return not capital and bool(part.senses & {role, "cycle_time", "filler", "task", "id"})

    kept = [part for part in parts if not says_nothing(part)]
    return label[found[kept[0].first].start : found[kept[-1].last - 1].end] if kept else ""


def names_the_side(label: str) -> bool:
    """`Side` and `Side (L/R)` do. `Side panel` does not."""
    return says_only(label, "side")
