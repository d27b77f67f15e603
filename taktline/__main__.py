"""`python -m taktline` is the `taktline` command."""

from service.cli.main import run

run()
