"""Codes: the names of products, lines, stations and shifts, which also stand in URLs."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from solvers.errors import InputError

LONGEST_NAME = 200
_NOT_IN_A_CODE = re.compile(r"[/\\\x00-\x1f\x7f-\x9f\ud800-\udfff]|^\s|\s$|^\.*$")


def check_code(code: str, field: str | None = None) -> str:
    if len(code) > LONGEST_NAME or _NOT_IN_A_CODE.search(code):
        rule = f"use 1 to {LONGEST_NAME} characters, with no slash, no control character and no blank at either end"
        raise InputError(f"{code[:LONGEST_NAME]!r} cannot be a code: {rule}", field)
    return code


Code = Annotated[
    str, Field(min_length=1, max_length=LONGEST_NAME, coerce_numbers_to_str=True), AfterValidator(check_code)
]
