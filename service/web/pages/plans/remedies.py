"""The remedies for a plan that does not fit, as buttons. Each makes a new draft."""

from fastapi import Request, Response

from service.access.guards import Planner
from service.common.errors import Conflict
from service.common.http.routing import AppDatabase, AppSettings
from service.common.schemas import Serial
from service.jobs.starting import start_job
from service.lines.actions import active_line, change_line
from service.lines.schemas import LineChange
from service.plans.editing import drafts
from service.plans.lookup import find_plan
from service.plans.release.staleness import changes_since
from service.plans.remedies.overtime import with_overtime
from service.plans.remedies.postponing import postpone, postponement
from service.plans.remedies.trials import AT_THE_TAKT, Kind, rebalancing, remedies
from service.web.forms import Posted
from service.web.pages.plans.workbench import PLAN, save_draft
from service.web.rendering import plan_url, render, see_other, url
from service.web.routing import page_router

NO_LONGER = "that is no longer possible: reload the page"

router = page_router()


@router.get(f"{PLAN}/remedies")
def list_remedies(request: Request, line: str, version: Serial, database: AppDatabase, _: Planner) -> Response:
    found = remedies(database, line, version)
    return render(request, "_remedies.html", remedies=found, here=plan_url(line, version))


@router.post(f"{PLAN}/remedies/{{kind}}")
def apply_remedy(
    line: str, version: Serial, kind: Kind, form: Posted, database: AppDatabase, settings: AppSettings, actor: Planner
) -> Response:
    with database.write() as session:
        found, plan = active_line(session, line), find_plan(session, line, version)
        if changes := changes_since(session, found, plan):
            raise Conflict(f"since this plan was made, {' and '.join(changes)}: plan the shift again")
        if plan.fits:
            raise Conflict("this plan fits its shift")
        if kind in ("moves", "operators"):
            job = start_job(session, actor, line, rebalancing(plan, kind, form.count("count")), settings.queue_limit)
            return see_other(url("jobs", job.id))
        if kind == "overtime":
            if (longer := with_overtime(found, plan)) is None:
                raise Conflict(NO_LONGER)
            change_line(session, actor, line, LineChange(calendar=longer[0]))
        if kind == "postpone":
            if (moved := postponement(session, found, plan)) is None:
                raise Conflict(NO_LONGER)
            postpone(session, actor, found, moved)
    options = AT_THE_TAKT if kind == "takt" else {}
    return save_draft(database, actor, lambda session: drafts.prepare_again(session, line, version, options))
