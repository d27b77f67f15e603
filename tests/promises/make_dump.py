"""Writes the dump of the newest revision, and the API's answers on it: `python -m tests.promises.make_dump`.

A dump that was released is never made again: it stands for the databases that users have.
"""

import base64
import getpass
import json
import re
import socket
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path
from unittest import mock

from fastapi.testclient import TestClient

from service.access.sign_ins import sign_in
from service.app import create_app
from service.common.db.database import Database
from service.common.db.migrate import known_revisions
from service.common.http.routing import API, attach
from service.common.settings import Settings
from service.jobs.setup import set_up
from tests.promises.plant_history import DAY, NEXT_DAY, RETRIED, Plant
from tests.support.environment import only_settings
from tests.support.receiver import Receiver

DUMPS = Path(__file__).parent / "dumps"
KEY = "the-admin-key-of-the-test-dumps-and-nothing-else"
NO_SECRET = f"whsec_{base64.b64encode(bytes(32)).decode()}"

MARCH = "from=2027-03-01&to=2027-03-09"
NOON = f"at={DAY}T11:00:00Z"
# Each list, and what to read of each of its items. Nothing here depends on today's date.
READINGS = {
    "/products": ["/products/{code}", "/products/{code}/revisions", "/products/{code}/revisions/1"],
    "/products?archived=true": ["/products/{code}"],
    "/lines": [f"/lines/{{code}}/{what}?{MARCH}" for what in ("shifts", "demand", "trends")],
    "/lines?archived=true": [],
    "/plans": [f"/lines/{{line}}/plans/{{version}}{what}" for what in ("", "/launches", "/diff?against=1")],
    "/plans?state=superseded": [f"/lines/{{line}}/plans/{{version}}/progress?{NOON}"],
    "/plans?state=released": [
        "/lines/{line}/dispatch?date={date}&shift={shift}&station=Back",
        f"/lines/{{line}}/progress?date={{date}}&shift={{shift}}&{NOON}",
    ],
    "/lines/L1/tasks/4/stations": [],
    f"/lines/L1/demand/{NEXT_DAY}/day": [],
    "/lines/L1/orders": [],
    "/lines/L1/units": [],
    "/lines/L1/events": [],
    "/jobs": [],
    "/events": [],
    "/audit": [],
    "/webhooks": ["/webhooks/{id}/deliveries"],
    "/keys": [],
}


@contextmanager
def admin_client(app, settings, database):
    attach(app, settings, database)
    with TestClient(app, base_url=f"http://localhost{API}", headers={"Authorization": f"Bearer {KEY}"}) as client:
        yield client


def answers_of(client):
    answers = {}
    for listing, details in READINGS.items():
        answers[listing] = client.get(listing).raise_for_status().json()
        for path in (detail.format(**item) for detail in details for item in answers[listing]["items"]):
            answers[path] = client.get(path).raise_for_status().json()
    return answers


def make(folder):
    """The SQL, and the requests with their answers."""
    with Receiver() as receiver, Database(f"sqlite:///{folder / 'taktline.db'}") as database:
        settings = Settings(admin_key=KEY, webhook_targets=[receiver.url])
        set_up(database, settings)
        with database.write() as session:
            sign_in(session, KEY)
        with admin_client(create_app(settings, database), settings, database) as client:
            Plant(client, database, settings, receiver).live()
            retry = {"request": RETRIED, "answer": client.post(**RETRIED).json()}
            record = {"retry": retry, "answers": answers_of(client)}
    with closing(sqlite3.connect(database.file)) as connection:
        return re.sub(r"whsec_[\w+/=]+", NO_SECRET, "\n".join(connection.iterdump())) + "\n", record


def as_lines(record):
    """JSON with an answer on each line: small, and still fit for a diff."""
    answers = ",\n".join(f"{json.dumps(path)}: {json.dumps(answer)}" for path, answer in record["answers"].items())
    return f'{{"retry": {json.dumps(record["retry"])},\n"answers": {{\n{answers}\n}}}}\n'


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        only_settings(),
        mock.patch.object(getpass, "getuser", return_value="operator"),
        mock.patch.object(socket, "gethostname", return_value="plant-server"),
    ):
        sql, record = make(Path(folder))
    files = {".sql": sql, ".json": as_lines(record)}
    for private in (folder, str(DUMPS.parents[2]), str(Path.home()), socket.gethostname(), getpass.getuser()):
        if any(re.search(rf"['\"]{re.escape(private)}['\"/\\]", text) for text in files.values()):
            raise SystemExit(f"Nothing was written: the dump would hold '{private}', which belongs to this machine.")
    for suffix, text in files.items():
        (DUMPS / f"{known_revisions()[-1]}{suffix}").write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
