"""Puts the routes and the pages together."""

import functools

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service.access import routes as access
from service.access.gate import Gate
from service.common.db.database import Database
from service.common.http.middleware import BodyLimit, Observer
from service.common.http.openapi import document_of
from service.common.http.problems import answer_errors_with_problems
from service.common.http.routing import API, attach
from service.common.settings import Settings
from service.dispatch import routes as dispatch
from service.events import routes as events
from service.jobs import health
from service.jobs import routes as jobs
from service.lines import routes as lines
from service.orders import routes as orders
from service.plans import routes as plans
from service.products import routes as products
from service.reports import routes as reports
from service.web.site import add_pages
from service.web.sub_path import SubPath

# Routes are tried in order, and the dispatch queue is polled most.
SUBJECTS = (dispatch, products, lines, orders, jobs, reports, plans, events, access)
DESCRIPTION = "Balance, sequence and dispatch mixed-model assembly lines. Errors are RFC 9457 problem documents."


def create_app(settings: Settings, database: Database) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Taktline",
        version="1",
        description=DESCRIPTION,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
        swagger_ui_parameters={"validatorUrl": None},
    )
    attach(app, settings, database)
    answer_errors_with_problems(app)
    app.add_middleware(BodyLimit)  # innermost first
    app.add_middleware(Gate)
    app.add_middleware(SubPath, root_path=settings.root_path)
    app.add_middleware(Observer)
    for subject in SUBJECTS:
        app.include_router(subject.router, prefix=API)
    app.include_router(health.router)
    add_pages(app)
    app.openapi = functools.cache(lambda: document_of(app))  # type: ignore[method-assign]
    return app
