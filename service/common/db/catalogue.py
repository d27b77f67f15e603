"""Every subject's tables, for the tools that work on the database as a whole."""

import importlib
from pathlib import Path

from sqlalchemy import MetaData

from service.common.db.tables import Base


def all_tables() -> MetaData:
    """Found by the name `tables.py`, so that a new subject is migrated and backed up without being listed."""
    for path in sorted(Path(__file__).parents[2].glob("*/tables.py")):
        importlib.import_module(f"service.{path.parent.name}.tables")
    return Base.metadata
