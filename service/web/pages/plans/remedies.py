"""The remedies for a plan that does not fit, as buttons. Each makes a new draft."""

from fastapi import Request, Response

from service.access.guards import Planner
from service.common.http.routing import AppDatabase, AppSettings
from service.common.schemas import Serial, parse
from service.jobs.starting import start_remedy
from service.plans.remedies.schemas import RemedyKind, RemedyRequest
from service.plans.remedies.taking import take_remedy
from service.plans.remedies.trials import remedies
from service.web.forms import Posted
from service.web.pages.plans.workbench import PLAN, show_draft
from service.web.rendering import plan_url, render, see_other, url
from service.web.routing import page_router

router = page_router()


@router.get(f"{PLAN}/remedies")
def list_remedies(request: Request, line: str, version: Serial, database: AppDatabase, _: Planner) -> Response:
    found = remedies(database, line, version)
    return render(request, "_remedies.html", remedies=found, here=plan_url(line, version))


@router.post(f"{PLAN}/remedies/{{kind}}")
def apply_remedy(
    line: str,
    version: Serial,
    kind: RemedyKind,
    form: Posted,
    database: AppDatabase,
    settings: AppSettings,
    actor: Planner,
) -> Response:
    """Only a rebalancing takes long enough to need a job."""
    remedy = parse(RemedyRequest, {"kind": kind, "count": form.count("count")})
    if not remedy.rebalances:
        return show_draft(take_remedy(database, actor, line, version, remedy))
    with database.write() as session:
        return see_other(url("jobs", start_remedy(session, actor, line, version, remedy, settings.queue_limit).id))
