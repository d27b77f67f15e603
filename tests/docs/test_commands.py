"""Every `sh` block runs as it is printed, in the order of its page. What cannot run here goes in a `console` block."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.docs.pages import PAGES, ROOT, blocks
from tests.support.commands import every_command, taktline

SERVES_OR_CONNECTS = re.compile(r"\btaktline (serve|worker)\b|\b(curl|docker|git|make|pip) |://")
PLAIN_COMMAND = re.compile(r"taktline (?P<arguments>[^|&;<>$`*]*?)(?: > (?P<file>[\w.-]+))?")


def lines_of(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line.strip() for line in lines if line.strip() and not line.startswith("#")]


def run(line, program):
    assert not SERVES_OR_CONNECTS.search(line), f"this belongs in a console block: {line}"
    if plain := PLAIN_COMMAND.fullmatch(line):
        printed = taktline(*shlex.split(plain["arguments"], comments=True))
        if plain["file"]:
            Path(plain["file"]).write_text(printed, encoding="utf-8")
    else:
        script = f'taktline() {{ {shlex.quote(sys.executable)} -m taktline "$@"; }}\n{line}'
        subprocess.run([program("bash"), "-euo", "pipefail", "-c", script], check=True, timeout=120)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")])
def test_the_commands_of_a_page_succeed_in_order(page, folder, program):
    for line in lines_of(page):
        run(line, program)


def test_a_wrong_command_is_noticed(folder, program):
    with pytest.raises(AssertionError, match="exited with 2"):
        run("taktline balance examples/webcam.csv --station-count 4", program)
    with pytest.raises(subprocess.CalledProcessError):
        run("cat gone.json | sort", program)


def test_the_command_line_page_names_every_command():
    table = (ROOT / "docs/cli.md").read_text(encoding="utf-8")
    commands = {name.split()[1] for name, _ in every_command() if " " in name}
    assert commands - set(re.findall(r"`([a-z]+)[ `]", table)) == set()
