"""Settings for commands that run in this process."""

import os
from unittest import mock

from service.common.settings import PREFIX


def only_settings(**settings):
    """A context with these TAKTLINE_* variables and no others, so that the developer's own database is never used."""
    others = {name: value for name, value in os.environ.items() if not name.upper().startswith(PREFIX)}
    given = {f"{PREFIX}{name.upper()}": value for name, value in settings.items()}
    return mock.patch.dict(os.environ, others | given, clear=True)
