"""Renews the snapshots in pinned/ after an addition: `python -m tests.promises.snapshots`."""

import argparse
import json
import sys
from pathlib import Path

from tests.promises import exports, flags, outputs, routes

FOLDER = Path(__file__).parent / "pinned"
PROMISES = {"openapi": routes, "flags": flags, "exports": exports, "outputs": outputs}


def pinned(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def write_json(path, document):
    path.write_text(json.dumps(document, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--force", action="store_true", help="also drop promises, which no release may have made")
    force = parser.parse_args().force
    taken = {name: promise.take() for name, promise in PROMISES.items()}
    if not force and (broken := [how for name in taken for how in PROMISES[name].breaks(pinned(name), taken[name])]):
        sys.exit("\n".join([*broken, "Nothing was renewed. If none of this was ever released, add --force."]))
    for name, snapshot in taken.items():
        write_json(FOLDER / f"{name}.json", snapshot)


if __name__ == "__main__":
    main()
