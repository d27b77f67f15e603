"""The flags for how units move, which `sequence`, `plan`, `lines set` and `plans simulate` share."""

from dataclasses import dataclass
from typing import Annotated, Any

from service.cli.options import flag, given


@dataclass(frozen=True)
class FlowFlags:
    transport: Annotated[
        str | None, flag("--transport", "KIND", "How units move: moving (default), indexed or free.")
    ] = None
    on_overload: Annotated[
        str | None, flag("--on-overload", "help|stop", "On a moving line, someone helps (default) or the line waits.")
    ] = None
    buffers: Annotated[
        list[str] | None, flag("--buffers", "[STATION=]N", "On a free line, the places after a station. Repeatable.")
    ] = None
    variation: Annotated[
        str | None, flag("--variation", "10%", "The standard deviation of each task that has no sd of its own.")
    ] = None
    runs: Annotated[int | None, flag("--runs", "N", "Runs of the shift where times vary (default: up to 1,000).")] = (
        None
    )

    def settings(self) -> dict[str, Any]:
        """The fields of `FlowOptions` that these flags give."""
        from service.solving.flow.options import parse_buffers

        return given(**vars(self) | {"buffers": parse_buffers(self.buffers or ()) or None})
