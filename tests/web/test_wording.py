import datetime as dt
from typing import Annotated, Literal

import pytest
from pydantic import Field, create_model

from service.common.plain_words import in_plain_words
from service.common.schemas import Code, Name, Serial, parse
from solvers.errors import InputError


@pytest.mark.parametrize(
    ("kind", "value", "words"),
    [
        (int, "x", "give a whole number"),
        (float, "x", "give a number"),
        (dt.date, "soon", "give a date"),
        (Serial, 0, "give at least 1"),
        (Annotated[int, Field(le=3)], 4, "give at most 3"),
        (Annotated[int, Field(gt=0)], 0, "give more than 0"),
        (Literal["a", "b"], "c", "give 'a' or 'b'"),
        (Name, "", "fill this in"),
        (Annotated[list[int], Field(min_length=2)], [1], "give at least 2 items"),
        (Annotated[float, Field(le=1e5)], 1e6, "give at most 100,000"),
        (Name, "x" * 201, "give at most 200 characters"),
        (Code, " Field required", "' Field required' cannot be a code"),
    ],
)
def test_a_schemas_refusal_is_worded_for_a_planner(kind, value, words):
    with pytest.raises(InputError) as refusal, in_plain_words():
        parse(create_model("Form", field=(kind, ...)), {"field": value})
    assert refusal.value.faults[0].message.partition(":")[0] == words
