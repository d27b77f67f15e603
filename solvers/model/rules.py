"""Plant rules, as the user states them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

StationRef = int | str  # a station's number or its code


@dataclass(frozen=True)
class Rules:
    """Rules name tasks by id."""

    fixed: Mapping[str, StationRef] = field(default_factory=dict)
    allowed: Mapping[str, tuple[StationRef, ...]] = field(default_factory=dict)
    together: tuple[tuple[str, ...], ...] = ()
    apart: tuple[tuple[str, ...], ...] = ()
    limits: Mapping[str, Fraction] = field(default_factory=dict)  # a station's most, by numeric task attribute
    max_model_load: Fraction | None = None  # as a share of the cycle time
    needs: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # resources, by task
    resources: Mapping[str, tuple[StationRef, ...]] = field(default_factory=dict)  # stations, by resource
    kinds: Mapping[str, int] = field(default_factory=dict)  # an operator's most different values, by task attribute

    def __bool__(self) -> bool:
        return self != Rules()
