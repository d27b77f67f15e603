"""`taktline examples`: copy the shipped examples to where they can be opened and edited."""

from pathlib import Path
from typing import Annotated

import typer

from service.cli.output.text import say
from service.common.installation import shipped

commands = typer.Typer()


@commands.command()
def examples(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put them.")] = Path("examples"),
) -> None:
    """Copy the example files into a folder.

    Files that are already there are left as they are.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for example in sorted(filter(Path.is_file, shipped("examples").iterdir())):
        copy = folder / example.name
        if copy.exists():
            say(f"kept   {copy}")
        else:
            copy.write_bytes(example.read_bytes())
            say(f"wrote  {copy}")
