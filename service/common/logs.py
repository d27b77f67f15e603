"""Logs on stderr, as text or JSON lines, each with the id of the request that led to it."""

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime

from service.common.settings import Settings

request_id: ContextVar[str] = ContextVar("request_id", default="-")


class LineFormatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self.as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        level, message = record.levelname.lower(), super().format(record)
        if not self.as_json:
            return f"{at} {level:7} [{request_id.get()}] {message}"
        line = {"at": at, "level": level, "logger": record.name, "request_id": request_id.get(), "message": message}
        return json.dumps(line | getattr(record, "fields", {}))


def configure_logs(settings: Settings) -> None:
    """Libraries only ever warn: below that they log URLs, headers and parameters, which may hold secrets."""
    handler = logging.StreamHandler()
    handler.setFormatter(LineFormatter(settings.log_format == "json"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("service").setLevel(settings.log_level.upper())
    # DBOS adds a handler of its own unless it finds one.
    logging.getLogger("dbos").handlers = [logging.NullHandler()]
