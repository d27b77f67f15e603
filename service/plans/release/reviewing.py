"""The drafts of some days that wait for release, with what a planner should know of each."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.lines.line import Line
from service.plans.release.staleness import changes_since
from service.plans.tables import PlanRow

DRAFTS_LOOKED_AT = 10  # of one shift, the latest


@dataclass(frozen=True)
class WaitingShift:
    """`adjusted` is a draft that a planner has worked on, which a later planning of the shift has passed over."""

    latest: PlanRow
    changes: list[str]  # since the latest was made
    adjusted: PlanRow | None
    released: PlanRow | None

    @property
    def drafts(self) -> list[PlanRow]:
        """Those that can be released, the planner's own first."""
        return [*filter(None, [self.adjusted]), *[self.latest] * (not self.changes)]

    @property
    def suggested(self) -> PlanRow | None:
        return next((plan for plan in self.drafts[:1] if plan.fits), None)


def waiting_shifts(session: Session, line: Line, first: dt.date, last: dt.date) -> list[WaitingShift]:
    query = select(PlanRow).filter_by(line_id=line.id).where(PlanRow.date.between(first, last))
    versions: dict[tuple[dt.date, str], list[PlanRow]] = defaultdict(list)
    for plan in session.scalars(query.order_by(PlanRow.version.desc())):
        versions[plan.date, plan.shift].append(plan)
    found = []
    for plans in versions.values():
        released = next((plan for plan in plans if plan.state == "released"), None)
        own = {plan.version for plan in plans}
        drafts = [
            plan for plan in plans if plan.state == "draft" and plan.version > (released.version if released else 0)
        ]
        if drafts:
            worked_on = next((plan for plan in drafts[:DRAFTS_LOOKED_AT] if _is_adjusted(plan, own)), drafts[0])
            passed_over = worked_on is not drafts[0] and not changes_since(session, line, worked_on)
            changes = changes_since(session, line, drafts[0])
            found.append(WaitingShift(drafts[0], changes, worked_on if passed_over else None, released))
    return sorted(found, key=lambda shift: shift.latest.starts_at)


def _is_adjusted(plan: PlanRow, versions_of_its_shift: set[int]) -> bool:
    """Edited, or made from another version of its shift with a new layout or a pace of its own."""
    from_its_own = plan.document["based_on"] in versions_of_its_shift
    return plan.origin == "edited" or (from_its_own and (plan.origin == "solved" or "pace" in plan.document["options"]))
