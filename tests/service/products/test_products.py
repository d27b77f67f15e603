import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import text

from service.products.actions import save_product
from service.products.content import digest_of, normalised, read_content
from solvers.model.product import Product, Task

CAMERA = {
    "models": ["A", "B"],
    "time_unit": "min",
    "model_options": {"B": ["zoom", "flash"]},
    "tasks": [
        {"id": "9", "name": "<b>Frame</b>", "times": {"A": 0.1, "B": 0.2}, "attributes": {"area": 2, "side": "L"}},
        {"id": 2, "times": {"B": 3}},
        {"id": "x", "times": {"A": 1, "B": None}, "predecessors": [2, "9"], "predecessors_by_model": {"A": ["9"]}},
    ],
}
one_database = pytest.mark.parametrize("backend", ["sqlite"])


def retimed(time):
    return {**CAMERA, "tasks": [{"id": "9", "times": {"A": time}}]}


def test_a_product_reads_back_as_it_was_sent_and_can_be_put_back_unchanged(client):
    assert client.put("/products/cam", json=CAMERA).json()["revision"] == 1
    stored = client.get("/products/cam").json()
    assert [(task["id"], task["times"]) for task in stored["tasks"]] == [
        ("9", {"A": 0.1, "B": 0.2}),
        ("2", {"A": 0, "B": 3}),
        ("x", {"A": 1, "B": 0}),
    ]
    assert stored["tasks"][0]["attributes"] == {"area": 2, "side": "L"}
    assert stored["tasks"][2]["predecessors_by_model"] == {"A": ["9"]}
    again = client.put("/products/cam", json=stored).json()
    assert (again["revision"], again["changed"]) == (1, False)


def test_a_change_makes_a_revision_and_leaves_the_earlier_ones(client):
    assert [client.put("/products/cam", json=retimed(time)).json()["revision"] for time in (1, 2, 2, 1)] == [1, 2, 2, 3]
    assert client.get("/products/cam/revisions/2").json()["tasks"][0]["times"]["A"] == 2
    first = client.get("/products/cam/revisions", params={"limit": 2}).json()
    rest = client.get("/products/cam/revisions", params={"cursor": first["next"]}).json()
    assert [item["revision"] for item in first["items"] + rest["items"]] == [3, 2, 1]
    assert client.get("/products/cam/revisions/4").status_code == 404


def test_times_can_be_queried_with_plain_sql(client, database):
    client.put("/products/cam", json=CAMERA)
    with database.read() as session:
        rows = session.execute(text("SELECT task, micros FROM task_times WHERE model = 'A' ORDER BY task")).all()
    assert rows == [("9", 6_000_000), ("x", 60_000_000)]


names = st.text("aA1 \\'\"%{,}é漢😀", min_size=1, max_size=4)


@st.composite
def products(draw):
    models, ids = (draw(st.lists(names, min_size=1, max_size=4, unique=True)) for _ in range(2))
    tasks = []
    for at, task in enumerate(ids):
        earlier = st.lists(st.sampled_from(ids[:at]), max_size=3).map(tuple) if at else st.just(())
        times = tuple(draw(st.sampled_from([0, 1, 86_400 * 10**6])) for _ in models)
        by_model = draw(st.dictionaries(st.sampled_from(models), earlier, max_size=2))
        attributes = draw(st.dictionaries(names, names | st.floats(-1e9, 1e9), max_size=2))
        tasks.append(Task(task, times, draw(names), draw(earlier), by_model, attributes))
    options = draw(st.dictionaries(st.sampled_from(models), st.lists(names, max_size=2).map(tuple), max_size=2))
    return Product(tuple(models), tuple(tasks), "tmu", options)


@settings(max_examples=15)
@given(product=products())
def test_the_tables_hold_all_of_any_product(session, actor, product):
    revision = save_product(session, actor, "any", product).revision
    stored = read_content(session, revision)
    assert stored == normalised(product)
    assert digest_of(stored) == revision.digest


@one_database
def test_every_fault_is_listed_at_once_and_nothing_is_stored(client):
    tasks = [
        {"id": "1", "times": {"A": -1}, "predecessors": ["2"]},
        {"id": "2", "times": {"A": "long", "C": 1}, "predecessors": ["1", "7"]},
        {"id": "3", "times": {"A": 1}},
        {"id": "3", "times": {"A": 1}},
    ]
    reply = client.put("/products/cam", json={"models": ["A"], "tasks": tasks})
    assert reply.status_code == 422
    for cause in ("negative", "not a number", "unknown model, C", "predecessor 7", "id 3", "loop", "tasks.1.times.A"):
        assert cause in reply.text
    assert client.get("/products").json() == {"items": [], "next": None}


@one_database
@pytest.mark.parametrize("code", ["a%5Cb", "a%20", "a%0Ab", "x" * 201])
def test_a_code_that_cannot_stand_in_an_address_is_refused(client, code):
    assert "cannot be a code" in client.put(f"/products/{code}", json=CAMERA).json()["detail"]


@one_database
def test_an_upload_is_read_as_the_form_says(client, examples):
    file = {"file": ("webcam.csv", (examples / "webcam.csv").read_bytes())}
    reply = client.post("/products/cam/import", files=file, data={"time_unit": "cmin"}).json()
    assert (reply["revision"], reply["task_count"], reply["model_count"], reply["time_unit"]) == (1, 10, 4, "cmin")
    assert reply["reading"]["file"] == "webcam.csv"
    assert client.post("/products/cam/import", files={"file": ("empty.csv", b"")}).status_code == 422


def test_an_archived_product_can_be_read_but_not_changed_until_it_is_restored(client):
    client.put("/products/cam", json=CAMERA)
    assert client.post("/products/cam/archive").json()["archived"]
    assert client.get("/products").json()["items"] == []
    assert [item["code"] for item in client.get("/products", params={"archived": True}).json()["items"]] == ["cam"]
    assert client.get("/products/cam").status_code == 200
    assert client.put("/products/cam", json=retimed(5)).status_code == 409
    assert client.put("/lines/L1", json={"product": "cam", "stations": 2}).status_code == 409
    client.post("/products/cam/restore")
    assert client.put("/products/cam", json=retimed(5)).json()["revision"] == 2


def test_a_table_that_is_added_in_another_unit_keeps_its_spread(client):
    tables = {False: b"task,time (s),sd\n1,30,3\n", True: b"task,time (min),sd\n2,0.5,0.1\n"}
    for add, table in tables.items():
        client.post("/products/P/import", data={"add": add}, files={"file": ("t.csv", table)}).raise_for_status()
    tasks = client.get("/products/P").json()["tasks"]
    assert [(*task["times"].values(), task["attributes"]["sd"]) for task in tasks] == [(30, 3), (30, 6)]
