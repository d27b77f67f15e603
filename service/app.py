"""Puts the routes and the pages together."""

import importlib
from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from service.access.guards import authenticate
from service.common.database import Database
from service.common.http import API, attach
from service.common.problems import answer_errors_with_problems
from service.common.settings import Settings

SUBJECTS = ("products", "lines", "jobs", "reports", "plans", "units", "dispatch", "events", "access")


def create_app(settings: Settings, database: Database) -> FastAPI:
    app: FastAPI = FastAPIOffline(title="Taktline", version="1", redoc_url=None)
    attach(app, settings, database)
    answer_errors_with_problems(app)
    for subject in SUBJECTS:
        if (Path(__file__).parent / subject / "routes.py").exists():
            router = importlib.import_module(f"service.{subject}.routes").router
            app.include_router(router, prefix=API, dependencies=[Depends(authenticate)])
    return app
