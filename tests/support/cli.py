"""The whole command line, for tests that run it in their own process."""

from service.cli.main import make_app

app = make_app()
