"""Puts the routes and the pages together."""

import functools
import importlib
from pathlib import Path

from fastapi import FastAPI
from fastapi_offline import FastAPIOffline

from service.access.gate import Gate
from service.common.database import Database
from service.common.http import API, attach
from service.common.middleware import BodyLimit, Observer
from service.common.openapi import document_of
from service.common.problems import answer_errors_with_problems
from service.common.settings import Settings
from service.jobs import health

SUBJECTS = ("products", "lines", "jobs", "reports", "plans", "units", "dispatch", "events", "access")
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
    for layer in (BodyLimit, Gate, Observer):  # innermost first
        app.add_middleware(layer)
    for subject in SUBJECTS:
        if (Path(__file__).parent / subject / "routes.py").exists():
            app.include_router(importlib.import_module(f"service.{subject}.routes").router, prefix=API)
    app.include_router(health.router)
    app.openapi = functools.cache(lambda: document_of(app))  # type: ignore[method-assign]
    return app
