"""The import page in real Chromium: its questions, and what it does to a product that is there already."""

from playwright.sync_api import expect

from tests.support.tables import workbook

ORDERED = "task,time,predecessors\n1,5,\n2,6,1\n3,7,2\n"


def named(name, content):
    return {"name": name, "mimeType": "text/csv", "buffer": content.encode() if isinstance(content, str) else content}


def drop(page, name, content, address="/import"):
    page.goto(address)
    page.set_input_files("[name=file]", named(name, content))


def press(page, label):
    page.get_by_role("button", name=label, exact=True).click()


def stored(site, code):
    return site.client.get(f"/products/{code}").json()


def store(site, code, text):
    site.client.post(f"/products/{code}/import", files={"file": text.encode()}).raise_for_status()


def test_questions_are_answered_with_buttons_and_name_no_flag(page, site):
    drop(page, "study.csv", "Task,1,2,3,Frequency\nCut,9,10,11,2\nSew,19,21,20,1\nBox,4,5,6,1\n")
    expect(page.locator("#preview")).to_contain_text("are either stopwatch readings to average or models")
    expect(page.locator("#preview")).not_to_contain_text("--")
    press(page, "Stopwatch readings to average")
    expect(page.locator("#preview")).to_contain_text("In what order can these 3 tasks be done?")
    expect(page.get_by_role("button", name="Save only")).to_have_count(0)
    press(page, "In the order of the rows")
    expect(page.locator("#preview")).to_contain_text("the mean of '1', '2', '3' × 'Frequency'")
    press(page, "Save only")
    page.wait_for_url("**/lines/study")
    tasks = [(task["times"]["default"], task["predecessors"]) for task in stored(site, "study")["tasks"]]
    assert tasks == [(20, []), (20, ["Cut"]), (5, ["Sew"])]


def test_sheets_are_joined_as_models_with_the_precedence_of_a_second_file(page, site):
    sheets = {name: [["Task", "Time"], [1, time], [2, 6]] for name, time in (("Small", 5), ("Large", 8))}
    drop(page, "pumps.xlsx", workbook(**sheets))
    expect(page.get_by_role("button", name="Only 'Large'")).to_be_visible()
    press(page, "All of them, each as a model")
    press(page, "From a second file")
    page.set_input_files("[name=precedence_file]", named("order.csv", "from,to\n1,2\n"))
    expect(page.locator("#preview h2").first).to_contain_text("2 tasks, 2 models")
    press(page, "Save only")
    page.wait_for_url("**/lines/pumps")
    first, second = stored(site, "pumps")["tasks"]
    assert (first["times"], second["predecessors"]) == ({"Small": 5, "Large": 8}, ["1"])


def test_a_product_is_not_replaced_by_surprise(page, site):
    store(site, "valve", ORDERED)
    site.client.put("/lines/valves", json={"product": "valve", "stations": 2}).raise_for_status()
    drop(page, "more.csv", "task,time,predecessors\n3,9,\n4,2,3\n")
    page.fill("[name=line]", "valves")
    expect(page.locator("#changes")).to_contain_text("2 tasks removed: 1, 2")
    press(page, "Save as a new revision")
    expect(page.get_by_role("button", name="Replace its tasks")).to_be_visible()
    assert stored(site, "valve")["revision"] == 1
    press(page, "Add to its tasks")
    page.wait_for_url("**/lines/valves")
    assert [task["times"]["default"] for task in stored(site, "valve")["tasks"]] == [5, 6, 9, 2]

    drop(page, "again.csv", ORDERED, "/import?line=valves")
    expect(page.locator("#changes")).to_contain_text("1 task removed: 4")
    store(site, "valve", ORDERED + "5,1,3\n")  # in another tab
    press(page, "Save as a new revision")
    expect(page.locator("#preview .problem")).to_contain_text("Someone else has changed the product valve")
    assert stored(site, "valve")["task_count"] == 4

    drop(page, "again.csv", ORDERED, "/import?line=valves")
    press(page, "Save as a new revision")
    press(page, "Replace its tasks")
    page.wait_for_url("**/lines/valves")
    assert stored(site, "valve")["task_count"] == 3


def test_a_new_line_does_not_replace_a_product_of_its_name_unseen(page, site):
    store(site, "hinge", ORDERED)
    drop(page, "new.csv", ORDERED.replace("5", "50"))
    page.fill("[name=line]", "hinge")
    press(page, "Save only")
    expect(page.locator("#preview .problem")).to_contain_text("1 task changed: 1")
    assert stored(site, "hinge")["revision"] == 1
