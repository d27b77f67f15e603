import pytest


@pytest.fixture
def camera(client):
    tasks = [{"id": str(task), "times": {"A": task, "B": 2}, "attributes": {"area": 1}} for task in range(1, 5)]
    product = {"models": ["A", "B"], "tasks": tasks, "model_options": {"B": ["zoom"]}}
    client.put("/products/cam", json=product).raise_for_status()


@pytest.fixture
def changes(client):
    """How many times something of this type was recorded."""
    return lambda kind: len(client.get("/audit", params={"type": kind}).json()["items"])
