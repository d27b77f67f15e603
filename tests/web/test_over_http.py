"""What the pages do with forms, roles and stored data, checked without a browser."""

import html
import re

import pytest

from service.access.actions import revoke_key
from service.web import demo
from service.web.site import PAGES
from tests.support.processes import eventually
from tests.support.visitor import Visitor, text_of

OPEN_TO_ALL = r"\w+ /(static/.*|sign-in|sign-out)"
# Who may do what, stated apart from the routes: the first pattern that fits decides.
POLICY = [
    (r"GET .*/(import|new-product|line|remedies)", {"planner"}),
    (r"GET .*|POST /lines/.*/(preview|bench|check-move)", {"viewer", "terminal", "mes", "planner"}),
    (r"POST .*/shift/mark", {"terminal", "mes", "planner"}),
    (
        r"POST .*/(weeks/{week}|demand|orders|orders/\w+|running/\w+|release|replan|optimise|alternatives|stop|cancel)",
        {"mes", "planner"},
    ),
    (r".*", {"planner"}),
]


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def visitor(client):
    return Visitor(client)


@pytest.fixture
def camera(client, examples):
    client.post("/products/camera/import", files={"file": (examples / "webcam.csv").read_bytes()}).raise_for_status()
    client.put("/lines/L", json={"product": "camera", "stations": 4}).raise_for_status()


def test_every_page_needs_a_key_and_admits_exactly_the_roles_of_the_policy(visitor, key_for):
    keys = {role: key_for(role) for role in ("viewer", "terminal", "mes", "planner")}
    every = [(method, route.path) for page in PAGES for route in page.router.routes for method in route.methods]
    routes = [route for route in every if not re.fullmatch(OPEN_TO_ALL, " ".join(route))]

    def send(method, path, token):
        address = re.sub(r"{\w+}", "1", path)
        if method == "GET":
            return visitor.get(address, follow_redirects=False)
        return visitor.post(address, token=token, follow_redirects=False)

    assert all(send(*route, "none").headers["location"].startswith("/sign-in") for route in routes)
    admitted = {route: set() for route in routes}
    for role, key in keys.items():
        visitor.sign_in(key)
        token = visitor.token()
        for route in routes:
            status = send(*route, token).status_code
            assert status < 500, route
            admitted[route] |= {role} if status != 403 else set()
    expected = {route: next(roles for form, roles in POLICY if re.fullmatch(form, " ".join(route))) for route in routes}
    assert admitted == expected
    assert len(routes) > 40


def test_a_form_without_this_visitors_token_changes_nothing(visitor, client, camera, key_for):
    mine, other = key_for("planner"), key_for("planner")
    visitor.sign_in(other)
    others = visitor.token()
    visitor.sign_in(mine)
    for token in ("none", others):
        assert visitor.post("/lines/L/settings/goal", {"stations": "9"}, token).status_code == 403
    assert len(client.get("/lines/L", headers=mine).json()["stations"]) == 4
    assert client.get("/lines/L").status_code == 401, "the cookie is not a key to the API"


def test_a_revoked_key_is_signed_out_and_signing_in_never_leads_to_another_site(visitor, database, actor, key_for):
    key = key_for("viewer")
    secret = key["Authorization"].removeprefix("Bearer ")
    for elsewhere in ("//plant.example", "/\\plant.example", "https://plant.example", "/\t/plant.example"):
        reply = visitor.post("/sign-in", {"key": secret, "next": elsewhere}, follow_redirects=False)
        assert reply.headers["location"] == "/"
    assert "Sign out" in visitor.read("/")
    name = visitor.client.get("/me", headers=key).json()["name"]
    with database.write() as session:
        revoke_key(session, actor, name)
    assert visitor.get("/").url.path == "/sign-in"


def test_pages_and_their_errors_have_a_content_security_policy_and_the_api_keeps_its_problems(visitor, client):
    for path, status in (("/", 200), ("/lines/none", 404), ("/history?from=soon", 422), ("/nowhere", 404)):
        reply = visitor.get(path, headers={"Accept": "text/html"})
        assert (reply.status_code, reply.headers["content-type"]) == (status, "text/html; charset=utf-8")
        assert reply.headers["content-security-policy"].startswith("default-src 'self';")
    assert client.get("/nowhere", headers={"Accept": "text/html"}).json()["status"] == 404


def test_shifts_and_exceptions_are_saved_and_overlaps_refused(visitor, client, camera):
    form = {"availability": "92,5", "time_zone": "Asia/Tokyo", "working_days": ["mon", "tue"], "row": ["a", "b", "c"]}
    form |= {"a.name": "early", "a.start": "6:00", "a.end": "14:00", "a.breaks": "9:00-9:15, 12:00 - 12:30"}
    form |= {"b.name": "late", "b.start": "13:00", "b.end": "22:00", "b.days": ["mon"]}
    assert "overlap" in text_of(visitor.post("/lines/L/settings/shifts", form))
    visitor.post("/lines/L/settings/shifts", form | {"b.start": "14:00"})
    for date in ("2027-03-06", "2027-03-07"):
        visitor.post("/lines/L/settings/exceptions", {"date": date, "shifts": "early", "overtime": "15:00-18:00"})
    page = text_of(visitor.post("/lines/L/settings/exceptions", {"remove": "2027-03-07"}))
    assert "Sat 6 Mar 2027 early, overtime 15:00-18:00" in page and "7 Mar" not in page
    calendar = client.get("/lines/L").json()["calendar"]
    assert (calendar["availability"], calendar["time_zone"]) == (0.925, "Asia/Tokyo")
    assert [(len(shift["breaks"]), shift["days"]) for shift in calendar["shifts"]] == [(2, None), (0, ["mon"])]


def test_rules_are_added_read_as_sentences_and_removed(visitor, client, camera):
    before = client.get("/lines/L").json()
    rules = [
        ("fixed", "6", "2", "Task 6 (Op 6) is fixed at station S2"),
        ("allowed", "7", "S1, 3", "Task 7 (Op 7) may only be at S1, S3"),
        ("together", "", "3, 5", "These tasks share a station: 3 (Op 3), 5 (Op 5)"),
        ("max_model_load", "", "130%", "No model loads a station over 130%"),
        ("spacing", "M2", "1 in 3", "Units with M2 come at most 1 in 3"),
        ("batches", "M1", "2-5", "Model M1 comes in batches of 2 to 5"),
        ("soft_spacing", "M3", "1 in 2", "Units with M3 should come at most 1 in 2"),
        ("changeovers", "M4", "", "A change of M4 is counted"),
        ("changeovers", "model", "1.5min", "A change of model takes 90 s"),
    ]
    for kind, subject, value, sentence in rules:
        assert sentence in text_of(visitor.post(f"/lines/L/rules/add/{kind}", {"subject": subject, "value": value}))
    refused = visitor.post("/lines/L/rules/add/fixed", {"subject": "99", "value": "1"})
    assert refused.status_code == 422 and "99" in text_of(refused)
    buttons = r'action="(/lines/L/rules/remove/\w+)".*?name="key" value="(.*?)"'
    for action, key in re.findall(buttons, visitor.get("/lines/L/rules").text, re.DOTALL):
        visitor.post(action, {"key": html.unescape(key)})
    assert client.get("/lines/L").json() == before


def test_the_rules_page_sets_changeover_times_and_criteria_and_keeps_the_rest(visitor, client, camera):
    stored = {"soft_spacing": {"M3": "1/2"}, "changeovers": {"model": 30}, "criteria": ["changeovers", "late"]}
    client.patch("/lines/L", json={"sequencing": stored}).raise_for_status()
    page = visitor.post("/lines/L/rules/add/changeovers", {"subject": "model", "after": "M4", "value": "2min"})
    assert "A change of model takes 120 s to M4, 30 s otherwise" in text_of(page)
    visitor.post("/lines/L/rules/sequencing", {"sequence": "level"})
    stored |= {"sequence": "level", "changeovers": {"model": {"*": {"*": 30, "M4": "2min"}}}}
    assert client.get("/lines/L").json()["sequencing"].items() >= stored.items()
    visitor.post("/lines/L/rules/sequencing", {"criterion": ["violations", "", "late"]})
    assert client.get("/lines/L").json()["sequencing"]["criteria"] == ["violations", "late"]


def test_saving_the_week_leaves_untouched_shifts_and_a_stale_product_page_is_refused(visitor, client, camera):
    orders = {"orders": [{"id": "A", "model": "M1", "quantity": 5}]}
    for day in (1, 2):
        client.put(f"/lines/L/demand/2027-03-0{day}/day", json=orders).raise_for_status()
    typed = {"row": ["2027-03-02/day", "2027-03-03/day"], "2027-03-03/day.units.M2": "1 200"}
    assert "2 shifts changed" in text_of(visitor.post("/lines/L/weeks/2027-03-01", typed))
    stored = {each["date"]: each["units"] for each in client.get("/lines/L/demand").json()["items"]}
    assert stored == {"2027-03-01": {"M1": 5}, "2027-03-03": {"M2": 1200}}
    statuses = [visitor.post("/products/camera/revisions/1/edit", {"tasks.0.name": name}).status_code for name in "ab"]
    assert statuses == [200, 409]


def test_an_empty_home_leads_to_the_example_and_a_changed_demand_asks_for_attention(visitor, client, worker):
    assert "Try the example" in visitor.read("/")
    job = visitor.post("/example", follow_redirects=False).headers["location"]
    eventually(lambda: visitor.get(job).url.path == "/lines/webcam/plans/1")
    assert "has a draft but no released plan" in visitor.read("/")
    assert "Saved as plan 2" in text_of(visitor.post("/lines/webcam/plans/1/restore"))
    date = client.get("/lines/webcam/plans/1").json()["date"]
    client.put(f"/lines/webcam/demand/{date}/day", json={"units": {"M1": 9}}).raise_for_status()
    assert "Release it anyway" in visitor.read("/lines/webcam/plans/2")
    assert visitor.post("/lines/webcam/plans/2/release").status_code == 409
    assert "Plan 2 is released" in text_of(visitor.post("/lines/webcam/plans/2/release", {"force": "true"}))
    assert "has changed since its plan was made" in visitor.read("/")


def test_todays_layout_is_not_called_best_and_once_its_shift_has_begun_edits_are_for_the_next(visitor, client, worker):
    table = {"file": ("t.csv", b"task,time,station\n1,5,A\n2,4,A\n3,2,B\n")}
    form = {"line": "T", "then": "plan", "as_today": "on", "units.default": "10"}
    job = visitor.post("/import", form, files=table, follow_redirects=False).headers["location"]
    eventually(lambda: visitor.get(job).url.path == "/lines/T/plans/1")
    page = text_of(visitor.post("/lines/T/plans/1/release"))
    assert "As it is today" in page and "Proved best" not in page
    first = client.get("/lines/T/dispatch").json()["items"][0]
    event = {"id": "e1", "unit": first["unit"], "type": "started", "at": first["planned_start"]}
    client.post("/lines/T/events", json=event).raise_for_status()
    when = dict(re.findall(r'type="hidden" name="(date|shift)" value="(.*?)"', visitor.get("/lines/T/plans/1").text))
    visitor.post("/lines/T/plans/1/edit", {"moves": '[{"task": "2", "station": "B"}]', **when})
    running, edited = (client.get(f"/lines/T/plans/{version}").json() for version in (1, 2))
    assert (running["cycle_time"], edited["cycle_time"]) == (9, 6) and edited["date"] > running["date"]


def test_a_search_is_stopped_or_cancelled_from_its_page(visitor, client, camera):
    job = client.post("/lines/L/plans", json={"demand": {"M1": 5}}).json()["id"]
    assert "Waiting for a worker" in visitor.read(f"/jobs/{job}")
    assert "keeping the best so far" in text_of(visitor.post(f"/jobs/{job}/stop"))
    assert "No plan was stored" in text_of(visitor.post(f"/jobs/{job}/cancel"))
    assert client.get(f"/jobs/{job}").json()["state"] == "cancelled"


def test_the_demo_fills_an_empty_database_once_and_every_kind_of_link_in_it_works(
    visitor, client, database, monkeypatch
):
    monkeypatch.setattr(demo, "WEEKS_BEHIND", 0)
    monkeypatch.setattr(demo, "TIME_LIMIT", 0.3)
    demo.fill_with_demo(database)
    demo.fill_with_demo(database)
    assert len(client.get("/plans", params={"state": "released"}).json()["items"]) == 21 + 10 + 5 + 5
    seen, waiting = set(), ["/"]
    while waiting:
        reply = visitor.get(waiting.pop())
        assert reply.status_code == 200, reply.url
        for link in map(html.unescape, re.findall(r'(?:href|data-chart)="(/[^"]*)"', reply.text)):
            kind = re.sub(r"[\d-]+|e-bike|webcam|turbocharger|t-shirt|cursor=[^&]*", "", link)
            if kind not in seen and "format=html" not in link:
                seen.add(kind)
                waiting.append(link)
    assert len(seen) > 25
