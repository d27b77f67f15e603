"""`python -m taktline` is the `taktline` command."""

from taktline._shadows import look_past_current_folder

look_past_current_folder()

from service.cli.main import run  # noqa: E402

run()
