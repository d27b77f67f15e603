"""A planner's work in real Chromium. Every test also fails on a console error or a request to another host."""

import datetime as dt
import re

import pytest
from playwright.sync_api import expect

from service.access.actions import create_key
from service.access.actor import local_actor
from service.access.schemas import KeyIn
from service.common.db.migrate import open_database
from tests.support.browser import paste, press, upload, watched_page
from tests.support.processes import Server

MONDAY = dt.date(2027, 3, 1)
SCRIPT = "<script>alert(1)</script>"


def task(page, name, station=None):
    return page.locator(f"#yamazumi {f'[data-station={station}]' if station else ''} [data-task='{name}']")


def drag(page, name, station):
    task(page, name).drag_to(page.locator(f"[data-station={station}] .foot"), steps=3)


def open_plan(page, plan):
    page.goto(f"/lines/{plan['line']}/plans/{plan['version']}")


def stations_of(plan):
    return {name: station["code"] for station in plan["stations"] for name in station["tasks"]}


def test_a_spreadsheet_is_planned_edited_by_dragging_released_and_compared(page, site, examples):
    upload(page, "camera.csv", (examples / "webcam.csv").read_text())
    expect(page.locator("#preview h2").first).to_contain_text("10 tasks, 4 models")
    for name, value in {"stations": 4, "units.M1": 20, "units.M2": 30, "units.M3": 40, "units.M4": 10}.items():
        page.fill(f"[name='{name}']", str(value))
    press(page, "Save and plan")
    page.wait_for_url("**/lines/camera/plans/1")
    expect(page.locator("#headline")).to_contain_text(re.compile(r"56 s.*94\.2 %.*Proved best.*Fits", re.DOTALL))

    task(page, "6").click()
    expect(page.locator("[data-station=S2]")).to_contain_class("open")
    expect(page.locator("[data-station=S4]")).to_contain_class("closed")
    drag(page, "6", "S2")
    expect(task(page, "6", "S2")).to_contain_class("moved")
    expect(page.locator("#headline")).to_contain_text("Edited by hand")
    expect(page.locator("#release button")).to_be_disabled()
    shown = float(page.locator("#headline b").first.inner_text().split()[0])

    press(page, "Save as a new version")
    page.wait_for_url("**/plans/2")
    press(page, "Release")
    expect(page.locator("h1")).to_contain_text("Released")
    saved = site.client.get("/lines/camera/plans/2").json()
    assert (saved["state"], saved["origin"], stations_of(saved)["6"]) == ("released", "edited", "S2")
    assert saved["cycle_time"] == pytest.approx(shown, abs=0.01) and shown > 56

    page.goto("/history?line=camera")
    for version in (1, 2):
        page.get_by_label(f"Compare plan {version} of").check()
    press(page, "Compare")
    expect(page.locator(".task.moved")).to_have_count(2)
    expect(page.locator("#moves tbody tr")).to_have_text([re.compile(r"6\s*Op 6\s*S1\s*S2")])


def test_a_bad_file_shows_its_faults_at_their_cells_and_cannot_be_saved(page):
    upload(page, "bad.csv", "task,predecessors,time\n1,,5\n2,7,abc\n3,2,4\n")
    expect(page.locator("#row-3 td.fault")).to_have_text(
        [re.compile("unknown predecessor"), re.compile("not a number")]
    )
    expect(page.get_by_role("button", name="Save")).to_have_count(0)


def test_a_corrected_column_and_unit_are_what_is_saved(page, site):
    upload(page, "corrected.csv", "task,predecessors,A,B\n1,,5,7\n2,1,4,9\n")
    page.get_by_label("Column D").select_option("ignore=D")
    expect(page.locator("#preview h2").first).to_contain_text("1 model,")
    page.get_by_label("Time unit").select_option("min")
    expect(page.locator("#preview h2").first).to_contain_text("times in min")
    press(page, "Save and plan")
    expect(page.locator("#preview .problem")).to_contain_text("how many units")
    assert site.client.get("/products/corrected").status_code == 404
    press(page, "Save only")
    page.wait_for_url("**/lines/corrected")
    product = site.client.get("/products/corrected").json()
    assert (product["time_unit"], [[*each["times"].values()] for each in product["tasks"]]) == ("min", [[5], [4]])


def test_a_refused_move_says_why_and_the_keyboard_moves_undoes_and_pins(page, site, line, plan):
    open_plan(page, plan())
    drag(page, "1", "S4")
    expect(page.locator("#bench-status")).to_contain_text(
        re.compile(r"Task 1 cannot go to S4\..*task 2", re.IGNORECASE)
    )
    expect(task(page, "1", "S1")).to_be_visible()
    expect(page.locator("#save")).to_be_disabled()

    def move_by_keyboard():
        task(page, "6", "S1").focus()
        for key in ("Enter", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        expect(task(page, "6", "S2")).to_be_focused()

    move_by_keyboard()
    page.keyboard.press("Control+z")
    expect(page.locator("#headline")).to_contain_text("Proved best")
    move_by_keyboard()
    page.get_by_role("radio", name="M2").check()
    expect(page.locator("#yamazumi .axis")).to_contain_text("Load on M2")
    expect(task(page, "6", "S2")).to_contain_class("pinned")
    press(page, "Optimise the rest")
    page.wait_for_url("**/plans/2")
    optimised = site.client.get(f"/lines/{line}/plans/2").json()
    assert (optimised["origin"], stations_of(optimised)["6"]) == ("solved", "S2")


def test_a_task_moves_by_touch_and_the_trade_off_moves_it_back(browser, site, line, plan):
    with watched_page(browser, site.url, has_touch=True) as page:
        open_plan(page, plan())
        task(page, "6").tap()
        page.locator("[data-station=S2].open .task").first.tap()
        press(page, "Save as a new version")
        page.wait_for_url("**/plans/2")
        press(page, "Show the trade-off")
        page.wait_for_url("**/trade-off")
        assert page.request.get(page.locator(".chart").get_attribute("data-chart")).json()["data"][0]["y"][-1] == 56
        press(page, "Make a draft")
        page.wait_for_url("**/plans/3")
        expect(page.locator("#headline")).to_contain_text("Best within these limits")
    step = site.client.get(f"/lines/{line}/plans/3").json()
    assert (step["cycle_time"], step["origin"], step["within"]) == (56, "solved", "at most 1 move")


def test_demand_pasted_from_excel_shows_which_shifts_fit_and_the_week_is_planned(page, site, line, plan):
    plan(date=str(MONDAY - dt.timedelta(days=1)), release=True)
    page.goto(f"/lines/{line}?week={MONDAY}")
    first, rows = page.locator(".week input").first, page.locator(".week tbody tr")
    paste(first, "1\t2\t3\t4\t5\r\n")
    expect(page.locator("[data-grid] .problem")).to_contain_text("does not fit here")
    paste(first, "20\t30\t40\t10\r\n200\t300\t1,000\t\r\n")
    expect(rows.nth(0)).to_contain_text("Fits")
    expect(rows.nth(1)).to_contain_text("over")

    first.fill("many")
    press(page, "Plan the week")
    expect(first).to_have_attribute("aria-invalid", "true")
    first.fill("20")
    press(page, "Plan the week")
    page.get_by_text("Planned 2 shifts").wait_for()
    plans = [site.client.get(f"/lines/{line}/plans/{version}").json() for version in (2, 3)]
    assert [(each["units"], each["fit"]["fits"], each["origin"]) for each in plans] == [
        (100, True, "kept"),
        (1500, False, "kept"),
    ]


def test_a_block_pasted_across_a_shift_of_orders_leaves_them(page, site, line):
    demand = f"/lines/{line}/demand/{MONDAY + dt.timedelta(days=1)}/day"
    site.client.put(demand, json={"orders": [{"id": "A", "model": "M1", "quantity": 5}]}).raise_for_status()
    page.goto(f"/lines/{line}?week={MONDAY}")
    paste(page.locator(".week input").first, "7\t1\n5\t\n8\t2\n")
    press(page, "Save demand")
    expect(page.get_by_role("status")).to_contain_text("2 shifts changed")
    assert [order["id"] for order in site.client.get(demand).json()["orders"]] == ["A"]


def test_a_pasted_cell_with_a_line_break_stays_in_its_row(page):
    page.goto("/new-product")
    paste(page.get_by_label("Task, row 1"), '1\t"Fit the\n19"" wheel"\t\t40\r\n2\t"Quick" check\t1\t30\r\n')
    values = [page.get_by_label(f"{label}, row {row}").input_value() for row in (1, 2) for label in ("Name", "Time")]
    assert values == ['Fit the 19" wheel', "40", '"Quick" check', "30"]


def test_an_uploaded_rush_order_is_added_once_the_planner_has_chosen(page, site, line):
    demand = f"/lines/{line}/demand/{MONDAY}/day"
    site.client.put(demand, json={"units": {"M1": 460}}).raise_for_status()
    page.goto(f"/lines/{line}?week={MONDAY}")
    rush = f"date,order,model,quantity\n{MONDAY},R,M2,2\n".encode()
    page.set_input_files("[name=file]", {"name": "rush.csv", "mimeType": "text/csv", "buffer": rush})
    press(page, "Read the file")
    page.get_by_text("460 units become 2").wait_for()
    assert site.client.get(demand).json()["units"] == {"M1": 460}
    page.locator("button[value=add]").click()
    expect(page.locator(".week input").nth(1)).to_have_value("2")
    assert site.client.get(demand).json()["units"] == {"M1": 460, "M2": 2}


def test_orders_are_imported_changed_planned_released_and_cancelled(page, site, line, examples):
    page.goto(f"/lines/{line}/orders")
    page.set_input_files("[name=file]", examples / "orders.csv")
    press(page, "Read the file")
    page.get_by_role("row", name="SO-204").get_by_role("link", name="Change").click()
    page.fill("[name=quantity]", "100")
    press(page, "Save the order")
    page.get_by_text("Order SO-204 saved").wait_for()
    page.fill("[name=date]", "2027-03-08")
    page.fill("[name=until]", "2027-03-09")
    press(page, "Plan from the orders")
    expect(page.get_by_role("row", name="SO-204").first).to_contain_text("none found")
    press(page, "Release all")
    expect(page.get_by_role("row", name="SO-204")).to_contain_text("Late")
    order = site.client.get(f"/lines/{line}/orders/SO-204").json()
    assert (order["queued"], order["options"], order["due"]) == (100, {"colour": "red"}, "2027-03-08T09:00:00Z")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("row", name="SO-204").get_by_role("button", name="Cancel").click()
    page.get_by_text("with 100 waiting units").wait_for()


def test_edited_times_become_a_new_revision_and_a_loop_is_refused_with_nothing_lost(page, site, line):
    page.goto(f"/products/{line}")
    page.get_by_label("Task 2 on M3").fill("11,5")
    page.get_by_label("Predecessors of task 1", exact=True).fill("3")
    press(page, "Save as revision 2")
    expect(page.locator("[data-grid] .problem")).to_contain_text("loop")
    page.get_by_label("Predecessors of task 1", exact=True).fill("")
    press(page, "Save as revision 2")
    expect(page.locator("h1")).to_contain_text("Revision 2")
    old, new = (site.client.get(f"/products/{line}/revisions/{number}").json()["tasks"] for number in (1, 2))
    old[1]["times"]["M3"] = 11.5
    assert new == old


def test_the_floor_screen_follows_the_release_and_the_units_by_itself(page, site, line, plan):
    page.clock.install()
    page.goto(f"/lines/{line}/floor?station=S1")
    expect(page.locator("#floor")).to_contain_text("no released plan")
    date = plan(release=True)["date"]
    first, second = site.client.get(f"/lines/{line}/dispatch", params={"date": date}).json()["items"][:2]
    event = {"id": "e1", "unit": first["unit"], "type": "started", "at": first["planned_start"]}
    site.client.post(f"/lines/{line}/events", json=event).raise_for_status()
    page.clock.fast_forward(3000)
    expect(page.locator(".next li").first).to_contain_text(second["unit"])
    expect(page.locator(".next table")).to_contain_text("Op 1")


def test_a_task_named_script_stays_text_on_every_page(page, site):
    dialogs, code = [], "<b>#?%&"
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    upload(page, "x.csv", f"task,name,predecessors,<i>A,B\n<script>,{SCRIPT},,5,9\n2,b,<script>,7,1\n3,c,2,4,4\n")
    expect(page.locator(".sheet")).to_contain_text(SCRIPT)
    for name, value in {"line": code, "stations": "2", "units.<i>A": "2", "units.B": "3"}.items():
        page.fill(f"[name='{name}']", value)
    press(page, "Save and plan")
    task(page, "<script>").click()
    expect(page.locator("#bench-status")).to_contain_text(SCRIPT)
    expect(page.locator("h1")).to_contain_text(code)
    page.locator(".chart").first.scroll_into_view_if_needed()
    expect(page.locator(".chart").first).to_contain_text("Ahead of the mean")
    press(page, "Release")
    expect(page.locator("h1")).to_contain_text("Released")
    here = page.url
    for address in (f"{here}/sheets", here.replace("plans/1", "floor?station=1")):
        page.goto(address)
        expect(page.locator("main")).to_contain_text(SCRIPT)
    page.goto(here)
    page.get_by_role("link", name="revision 1").click()
    expect(page.get_by_label("Name of task <script>")).to_have_value(SCRIPT)
    expect(page.locator(".graph")).to_contain_text(SCRIPT)
    assert (dialogs, page.locator("main script").count()) == ([], 0)


def test_where_keys_exist_one_signs_in_and_comes_to_the_page_that_was_asked_for(browser, tmp_path):
    url = f"sqlite:///{tmp_path / 'keyed.db'}"
    with open_database(url) as database, database.write() as session:
        key = create_key(session, local_actor(), KeyIn(name="desk-1", role="planner"))
    with Server(url, tmp_path, "--no-worker") as server, watched_page(browser, server.url) as page:
        page.goto("/history?state=draft")
        page.get_by_label("Key").fill("wrong")
        press(page, "Sign in")
        expect(page.locator("form .problem")).to_contain_text("unknown or revoked")
        page.get_by_label("Key").fill(key)
        press(page, "Sign in")
        page.wait_for_url("**/history?state=draft")
        expect(page.locator("header")).to_contain_text("desk-1 · planner")
        assert {(cookie["httpOnly"], cookie["sameSite"]) for cookie in page.context.cookies()} == {(True, "Lax")}
        press(page, "Sign out")
        page.wait_for_url("**/sign-in")
        page.goto("/products")
        expect(page.locator("h1")).to_have_text("Sign in")
