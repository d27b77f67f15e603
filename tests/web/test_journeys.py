"""A plant run from an empty database by the pages alone. Each page on the way is checked by axe-core and at 390 px."""

import datetime as dt
import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import overflows, paste, press, serious_faults, upload, watched_page

BIKES = "task\tname\tafter\tCity\tCargo\n1\tFrame\t\t40\t50\n2\tWheels\t1\t30\t45\n3\tBrakes\t2\t20\t20\n"
PHONE, DESKTOP = {"width": 390, "height": 844}, {"width": 1366, "height": 1000}


@pytest.fixture
def page(browser, site):
    """In a time zone where it is now late morning, so that a new line's shift is running."""
    hours_west = (dt.datetime.now(dt.UTC).hour - 10 + 12) % 24 - 12
    with watched_page(browser, site.url, timezone_id=f"Etc/GMT{hours_west:+}") as opened:
        opened.on("dialog", lambda dialog: dialog.accept())
        yield opened


def look(page, *addresses):
    """At the page as it stands, and then at these."""
    for address in (None, *addresses):
        if address:
            page.goto(address)
        page.wait_for_load_state()
        assert not serious_faults(page)
        page.set_viewport_size(PHONE)
        page.wait_for_function("() => [...document.querySelectorAll('.main-svg')].every(svg => svg.clientWidth < 390)")
        assert not overflows(page), page.url
        page.set_viewport_size(DESKTOP)
        assert not re.search(r"--[a-z]|\bdefault\b|Input should", page.locator("main").inner_text()), page.url


def fill(page, **fields):
    for name, value in fields.items():
        page.locator(f"[name='{name}']:visible").fill(str(value))


def set_up_bikes(page, code, **fields):
    page.goto("/new-product")
    fill(page, code=code)
    paste(page.get_by_label("Task, row 1"), BIKES)
    press(page, "Save the product")
    page.wait_for_url("**/line")
    fill(page, stations=2, **fields)


def test_a_product_is_typed_in_revised_planned_and_released(page, site):
    page.goto("/")
    page.locator("nav").get_by_role("link", name="Products").click()
    page.get_by_role("link", name="Type one in").click()
    fill(page, code="lamp")
    for row, (name, after, time) in enumerate([("Base", "", "0:45"), ("Arm", "1", "soon"), ("Shade", "2", "12,5")], 1):
        for label, value in {"Name": name, "Predecessors": after, "Time": time}.items():
            page.get_by_label(f"{label}, row {row}").fill(value)
    press(page, "Save the product")
    expect(page.locator("form .problem")).to_have_text("Task 2 has a time that is not a number: 'soon'")
    expect(page.get_by_label("Time, row 2")).to_have_attribute("aria-invalid", "true")
    look(page)
    page.get_by_label("Time, row 2").fill("30")
    press(page, "Save the product")
    page.wait_for_url("**/products/lamp/line")
    look(page, "/products/lamp")

    page.get_by_label("Heading of a new column").fill("work type")
    press(page, "Add a column")
    press(page, "Add a task")
    for label, value in {"Name": "Pack", "Predecessors": "3", "Time": "15", "work type": "waste"}.items():
        page.get_by_label(f"{label}, row 4").fill(value)
    page.get_by_label("work type, row 1").fill("va")
    page.get_by_label("Remove the task").nth(1).click()
    page.get_by_label("Move the task up").nth(3).click()
    press(page, "Save as revision 2")
    expect(page.locator("form .problem")).to_contain_text("Task 2 (Arm) is removed")
    press(page, "Save it")
    expect(page.locator("#revision-changes")).to_contain_text("Task 3 (Shade): predecessors from 2 to 1")
    tasks = site.client.get("/products/lamp").json()["tasks"]
    assert [(each["id"], *each["times"].values(), *each["attributes"].values()) for each in tasks] == [
        ("1", 45, "VA"),
        ("4", 15, "waste"),
        ("3", 12.5),
    ]

    page.get_by_role("link", name="Set up a line").click()
    page.get_by_label("All step together").check()
    fill(page, stations=2, **{"units.default": 500})
    press(page, "Save and plan")
    page.wait_for_url("**/lines/lamp/plans/1")
    expect(page.locator("#yamazumi figcaption")).to_contain_text(re.compile(r"Takt, 57.6 s.*45 s, 62%", re.DOTALL))
    expect(page.locator("#station-table")).to_contain_text("Shade")
    assert "SSAL" not in page.locator("main").inner_text()
    expect(page.locator("#warnings")).to_contain_text("Task 1 (45 s) holds the line back")
    press(page, "Release")
    expect(page.locator("h1")).to_contain_text("Released")
    assert site.client.get("/lines/lamp").json()["transport"] == "indexed"
    look(page, "/lines/lamp/plans/1/simulate", "/lines/lamp/plans/1/sheets")
    expect(page.locator(".work-sheet").first).to_contain_text(re.compile("Value-adding.*Approved by", re.DOTALL))

    page.goto("/lines/lamp/settings")
    page.get_by_label("Name on the pages").fill("Desk lamps")
    press(page, "Save the name")
    expect(page.locator("h1")).to_have_text("Desk lamps")
    look(page, "/", "/products", "/history", "/lines/lamp/rules", "/lines/lamp/floor?station=1", "/lines/lamp/settings")
    press(page, "Archive the line")
    page.get_by_text("Desk lamps is archived").wait_for()
    assert site.client.get("/lines/lamp").json()["archived"]


def test_a_garment_sheet_reaches_its_pieces_and_a_failed_import_leaves_nothing(page, site, examples):
    upload(page, "shirts.csv", (examples / "tshirt.csv").read_text())
    page.get_by_label("Units", exact=True).fill("1,200")
    press(page, "Save and plan")
    expect(page.locator("#preview .problem")).to_contain_text(re.compile(r"of the 1,200 units.*copies of a station"))
    look(page)
    assert [site.client.get(f"/{kind}/shirts").status_code for kind in ("lines", "products")] == [404, 404]
    page.get_by_label("Copies of a station").fill("4")
    press(page, "Save and plan")
    page.wait_for_url("**/plans/1")
    expect(page.locator("#headline")).to_contain_text(re.compile(r"1,200 units in the shift\s*Fits"))
    look(page)


def test_an_order_list_becomes_a_released_week(page, site, examples):
    upload(page, "cameras.csv", (examples / "webcam.csv").read_text())
    page.get_by_label("Stations", exact=True).fill("4")
    press(page, "Save only")
    page.get_by_role("link", name="Orders").click()
    page.set_input_files("[name=file]", examples / "orders.csv")
    press(page, "Read the file")
    page.get_by_role("row", name="SO-204").wait_for()
    look(page)
    fill(page, date="2027-03-08", until="2027-03-12")
    press(page, "Plan from the orders")
    page.wait_for_url("**/jobs/*/orders")
    look(page, "/lines/cameras?week=2027-03-08")
    ordered = sum(order["quantity"] for order in site.client.get("/lines/cameras/orders").json()["items"])
    expect(page.locator("[data-grand-total]")).to_have_text(f"{ordered:,}")
    page.get_by_role("link", name="Review and release").click()
    page.wait_for_url("**/review")
    look(page)
    press(page, "Release the chosen drafts")
    page.get_by_text("Released 5 shifts").wait_for()
    assert {order["open"] for order in site.client.get("/lines/cameras/orders").json()["items"]} == {0}
    look(page, "/lines/cameras/compare?version=1&version=2", "/history?line=cameras")


def test_a_week_is_copied_undone_and_mended_by_a_remedy(page, site):
    set_up_bikes(page, "bikes")
    press(page, "Save only")
    page.wait_for_url("**/lines/bikes")
    page.goto("/lines/bikes?week=2027-03-01")
    paste(page.locator(".week input").first, "100\t50\n400\t200\n")
    expect(page.locator(".week tfoot td")).to_contain_text(["500", "250", "750"])
    press(page, "Save demand")
    page.get_by_text("2 shifts changed").wait_for()
    page.get_by_role("link", name="Later").click()
    page.wait_for_url("**week=2027-03-08")
    for button, total in (("Copy last week", "750"), ("Undo", "0"), ("Copy last week", "750")):
        press(page, button)
        expect(page.locator("[data-grand-total]")).to_have_text(total)
    press(page, "Plan the week")
    page.get_by_role("link", name="Plan 2, draft").click()
    page.get_by_role("button", name="Add 1 operator").wait_for()
    look(page)
    page.get_by_role("button", name="of overtime").click()
    page.wait_for_url("**/plans/3")
    expect(page.locator("#headline")).to_contain_text("Fits")
    press(page, "Show the trade-off")
    page.wait_for_url("**/trade-off")
    look(page)


def test_a_shift_is_run_on_a_phone_with_a_scrap_a_stop_and_a_rush_order(page, site):
    set_up_bikes(page, "hall", **{"units.City": 2, "units.Cargo": 1})
    press(page, "Save and plan")
    page.wait_for_url("**/plans/1")
    press(page, "Release")
    expect(page.locator("h1")).to_contain_text("Released")
    page.goto("/lines/hall/shift")
    page.set_viewport_size(PHONE)

    def tap(label, part):
        button = page.locator(part).get_by_role("button", name=label).first
        name = button.get_attribute("aria-label")
        button.click()
        expect(page.get_by_role("button", name=name, exact=True)).to_have_count(0)

    tap("Start", "#upcoming")
    tap("Done", "#on-the-line")
    tap("Take back", "#marks")
    tap("Hold", "#on-the-line")
    tap("Resume", "#on-the-line")
    tap("Scrap", "#on-the-line")
    look(page)
    press(page, "Update the queue")
    expect(page.locator("#upcoming")).to_contain_text("a replacement")

    page.get_by_text("Report a stop").click()
    press(page, "Plan from the restart")
    page.get_by_text("planned from the restart").wait_for()
    page.get_by_text("Rush order").click()
    fill(page, id="R-1", quantity=1)
    page.locator("[name=model]:visible").select_option("Cargo")
    press(page, "Add the order")
    expect(page.locator("#upcoming")).to_contain_text("R-1")

    for _ in range(4):
        tap("Start", "#upcoming")
        tap("Done", "#on-the-line")
    expect(page.locator("#queue")).to_contain_text(re.compile(r"4 of 4 units built.*finished", re.DOTALL))
    page.locator("#queue").get_by_role("link", name="Plan 4").click()
    expect(page.locator("#progress")).to_contain_text("1 scrapped")
    page.goto("/lines/hall/floor")
    expect(page.locator("#floor")).to_contain_text("4 of 4 built")
    progress = site.client.get("/lines/hall/progress").json()
    assert (progress["completed"], progress["scrapped"], progress["oddities"]) == (4, 1, [])


def test_a_tablet_left_on_the_shift_page_changes_the_plan_that_it_shows(page, site):
    set_up_bikes(page, "tablet", **{"units.City": 2, "units.Cargo": 1})
    press(page, "Save and plan")
    page.wait_for_url("**/plans/1")
    page.goto("/lines/tablet/shift")
    site.client.post("/lines/tablet/plans/1/release").raise_for_status()
    page.get_by_text("Rush order").click()
    fill(page, id="R-1", quantity=1)
    press(page, "Add the order")
    page.get_by_text("Order R-1 is in the queue").wait_for()
    assert page.url.endswith("/lines/tablet/shift"), "it goes on following the shifts"
