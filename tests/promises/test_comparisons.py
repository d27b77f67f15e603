"""The comparisons catch each kind of break, and let additions pass. Each side is described from real code."""

from collections.abc import Mapping
from dataclasses import make_dataclass
from datetime import date
from typing import Annotated, Literal

import pytest
import typer
from fastapi import FastAPI
from pydantic import Field, create_model

from tests.promises import exports, flags, outputs, routes
from tests.support.commands import every_command


def field(kind, default=...):
    return {"x": (kind, default)}


def api(body=None, reply=None, query=(), path="/plans", status=200):
    inner = create_model("Inner", **(reply or {}))

    def plan(body: create_model("Body", **(body or {}))) -> create_model("Reply", items=(list[inner], ...)): ...

    app = FastAPI()
    app.post(path, status_code=status, operation_id="plan", openapi_extra={"parameters": list(query)})(plan)
    return app.openapi()


def limit(kind="integer", **more):
    return [{"name": "limit", "in": "query", "schema": {"type": kind}, **more}]


@pytest.mark.parametrize(
    ("part", "old", "new", "said"),
    [
        ("path", "/plans", "/other", "POST /plans is gone"),
        ("status", 200, 201, "200 is gone"),
        ("query", limit(), [], "query.limit is gone"),
        ("query", limit(), limit(required=True), "query.limit is now required"),
        ("query", limit("number"), limit(), "query.limit no longer takes number"),
        ("body", field(int), {}, "body.x is gone"),
        ("body", {}, field(int), "body.x is now required"),
        ("body", field(int | None), field(int), "body.x no longer takes null"),
        ("body", field(Literal["a", "b"]), field(Literal["a"]), "body.x no longer takes 'b'"),
        ("body", field(str), field(Literal["a"]), "body.x no longer takes any value"),
        ("body", field(str), field(date), "body.x no longer takes text outside the format date"),
        ("body", field(dict[str, float]), field(dict[str, int]), "body.x.* no longer takes number"),
        ("body", field(int, Field(le=9)), field(int, Field(le=8)), "body.x has a tighter maximum"),
        ("body", field(str), field(str, Field(min_length=1)), "body.x has a tighter minLength"),
        ("body", field(int, 1), field(int, 2), "body.x has another default"),
        ("reply", field(int), {}, "items[].x is gone"),
        ("reply", field(int), field(int, 0), "items[].x may now be missing"),
        ("reply", field(int), field(int | None), "items[].x may now be null"),
        ("reply", field(list[int] | None), field(list[float] | None), "items[].x[] may now be number"),
        ("reply", field(Literal["a"]), field(Literal["a", "b"]), "items[].x may now be 'b'"),
    ],
)
def test_a_break_of_a_route_is_named(part, old, new, said):
    (found,) = routes.breaks(api(**{part: old}), api(**{part: new}))
    assert found.endswith(said)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("query", [], limit()),
        ("body", {}, field(int, 0)),
        ("body", field(int, Field(le=8)), field(float | str | None, None)),
        ("body", field(Literal["a"]), field(Literal["a", "b"])),
        ("reply", {}, field(int)),
        ("reply", field(float | None), field(int)),
    ],
)
def test_an_addition_to_a_route_passes(part, old, new):
    assert list(routes.breaks(api(**{part: old}), api(**{part: new}))) == []


def cli(function, name="plan"):
    app = typer.Typer(add_completion=False)
    app.callback()(lambda: None)
    app.command(name)(function)
    return {name: flags.parameters_of(command) for name, command in every_command(typer.main.get_command(app))}


def plan(file: str, pace: float = 1.0, seed: int = 0, pin: list[str] | None = None, note: str = ""): ...


def test_each_break_of_a_command_is_named():
    def changed(
        file: str, line: str, pace: int = 2, seed: Annotated[int, typer.Option(max=9)] = 0, pin: str | None = None
    ): ...

    assert list(flags.breaks(cli(plan), cli(plan, "other"))) == ["taktline plan is gone"]
    assert [how.removeprefix("taktline plan ") for how in flags.breaks(cli(plan), cli(changed))] == [
        "--pace no longer takes numbers",
        "--pace has another default",
        "--seed has a tighter maximum",
        "--pin no longer takes several",
        "--note is gone",
        "argument 2 is now required",
    ]


def test_an_addition_to_a_command_passes():
    def grown(
        table: str, pace: str = "1.0", seed: int = 0, pin: list[str] | None = None, note: str = "", new: int = 0
    ): ...

    assert list(flags.breaks(cli(plan), cli(grown))) == []


def returning(**attributes):
    station = make_dataclass("Station", attributes.items())
    station.__module__ = "solvers.result"
    return tuple[station, ...]


def balance(tasks: str, line: str = "", *, demand: Mapping[str, float] | None = None, seed: int = 0) -> returning(
    code=str, load=float
): ...


def test_each_break_of_an_export_is_named():
    def changed(line: str, tasks: str, *, demand: Mapping[str, float] = {}) -> returning(load=float | None): ...

    old = exports.described({"balance": balance})
    assert "balance is gone" in exports.breaks(old, exports.described({}))
    assert list(exports.breaks(old, exports.described({"balance": changed}))) == [
        "balance tasks has another position",
        "balance line has another position",
        "balance line has another default",
        "balance demand no longer takes None",
        "balance demand has another default",
        "balance seed is gone",
        "balance line is now required",
        "balance()[].code is gone",
        "balance()[].load may now be None",
    ]


def test_an_addition_to_an_export_passes():
    def grown(
        tasks: str | bytes,
        line: str = "",
        *,
        new: int = 0,
        seed: float = 0,
        demand: Mapping[str, float | str] | None = None,
    ) -> returning(code=Literal["S1"], load=float, new=int): ...

    old, new = exports.described({"balance": balance}), exports.described({"balance": grown, "new": balance})
    assert list(exports.breaks(old, new)) == []


@pytest.mark.parametrize(
    ("printed", "said"),
    [
        ({"stations": [{"load": 1.5, "new": 0, "loads": {"M2": 1}}], "reason": "why"}, []),
        ({"stations": [], "reason": None}, []),
        ({"stations": [{"loads": {}}]}, [".reason is gone", ".stations[].load is gone"]),
        ({"stations": [{"load": "1", "loads": {}}], "reason": None}, [".stations[].load may now be string"]),
    ],
)
def test_a_json_output_may_gain_keys_but_not_lose_or_change_them(printed, said):
    old = outputs.shape_of({"stations": [{"load": 1, "loads": {"M1": 1}}], "reason": None})
    found = outputs.breaks({"plan": old}, {"plan": outputs.shape_of(printed)})
    assert [how.removeprefix("`plan` ") for how in found] == said
