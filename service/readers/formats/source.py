"""Where a table comes from: a path, an upload or a pandas table."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from service.common.errors import TooLarge
from service.readers.limits import MOST_BYTES
from solvers.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class NamedBytes:
    """A file's content. The name is only for messages: the content decides the format."""

    name: str
    data: bytes


Source: TypeAlias = "str | PathLike[str] | NamedBytes | DataFrame"


def fetch(source: str | PathLike[str] | NamedBytes) -> NamedBytes:
    """The file's bytes, if there are some and not too many."""
    file = source if isinstance(source, NamedBytes) else _from_disk(Path(source))
    if len(file.data) > MOST_BYTES:
        raise TooLarge(f"{file.name} is larger than the limit of {MOST_BYTES // 2**20} MB")
    if not file.data.strip():
        raise InputError(f"{file.name} is empty")
    return file


def _from_disk(path: Path) -> NamedBytes:
    if path.is_dir():
        raise InputError(f"{path} is a folder, not a file")
    try:
        with path.open("rb") as stream:
            return NamedBytes(path.name, stream.read(MOST_BYTES + 1))
    except FileNotFoundError:
        raise InputError(f"there is no file {path}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be opened: {error.strerror}") from None
