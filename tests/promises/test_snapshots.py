"""A program written against a release keeps working. Additions pass; `python -m tests.promises.snapshots` pins them."""

from tests.promises import exports, flags, outputs, routes
from tests.promises.snapshots import pinned


def test_every_route_takes_and_gives_what_it_did(shared_app):
    assert list(routes.breaks(pinned("openapi"), shared_app.openapi())) == []


def test_every_command_takes_what_it_did():
    assert list(flags.breaks(pinned("flags"), flags.take())) == []


def test_every_export_takes_and_returns_what_it_did():
    assert list(exports.breaks(pinned("exports"), exports.take())) == []


def test_every_json_output_has_the_keys_that_it_had(kernels):
    assert list(outputs.breaks(pinned("outputs"), outputs.take())) == []


def test_every_pinned_command_with_json_has_a_pinned_output():
    commands = pinned("flags")
    run = {
        max((name for name in commands if f"taktline {line}".startswith(f"{name} ")), key=len)
        for line in pinned("outputs")
    }
    assert {name for name in commands if "--json" in commands[name]} <= run, "add it to COMMANDS in outputs.py"
