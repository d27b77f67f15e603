"""The kinds of job. Each has three phases, so that no transaction is open while it solves."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel
from sqlalchemy.orm import Session

from service.access.actor import Actor
from service.common.db.database import Database
from service.common.schemas import Serial
from service.plans import actions
from service.plans.editing import workbench
from service.plans.remedies.schemas import RemedyRequest
from service.plans.remedies.taking import prepare_remedy
from service.plans.requests import PlanRequest, TradeOffRequest
from solvers.control import Control

JobOutput = tuple[list[int], dict[str, Any] | None]  # the versions made, and any other result


class VersionTradeOff(TradeOffRequest):
    version: Serial


class VersionRemedy(RemedyRequest):
    version: Serial


JobRequest = PlanRequest | VersionRemedy | VersionTradeOff


@dataclass(frozen=True)
class JobKind:
    request: type[BaseModel]
    prepare: Callable[[Session, str, Any], Any]
    solve: Callable[[Any, Control], Any]
    save: Callable[[Session, Actor, Any, str], JobOutput]
    before_save: Callable[[Database, Any], Any] = lambda _database, solved: solved


def _save_plans(session: Session, actor: Actor, solved: Any, job_id: str) -> JobOutput:
    return actions.save(session, actor, solved, job_id), solved.report and solved.report.model_dump(mode="json")


def _prepare_trade_off(session: Session, line: str, request: VersionTradeOff) -> Any:
    asked = TradeOffRequest.model_validate(request.model_dump(exclude={"version"}, exclude_unset=True))
    return workbench.editable_layout(session, line, request.version), asked


def _solve_trade_off(prepared: tuple[workbench.EditableLayout, TradeOffRequest], control: Control) -> dict[str, Any]:
    return workbench.find_trade_off(*prepared, control).to_dict()


KINDS = {
    "plan": JobKind(PlanRequest, actions.prepare, actions.solve, _save_plans, actions.before_save),
    "remedy": JobKind(
        VersionRemedy,
        lambda session, line, request: prepare_remedy(session, line, request.version, request),
        actions.solve_draft,
        _save_plans,
    ),
    "trade-off": JobKind(
        VersionTradeOff, _prepare_trade_off, _solve_trade_off, lambda _session, _actor, result, _job: ([], result)
    ),
}
