"""Roads, traffic, rules, a day that goes wrong, and the proof."""

import importlib
from pathlib import Path

import plans
import pytest
from user import find, marks, middle


@pytest.fixture
def server(monkeypatch):
    """A stand-in for OSRM, whose roads go north or south first, and then east or west."""
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "roads")
    server = importlib.import_module("stand_in").StandIn()
    yield server
    server.close()


def test_routes_follow_the_roads_with_their_credit(desk, server):
    def on_roads(folder):
        plans.write(folder / "a.csv", [["id", "type", "lat", "lon"], ["D", "depot", 52, 5], ["A", "", 52.05, 5.1]])
        return f"solve a.csv --capacity 5 --route-ends open --osrm {server.url} {plans.QUICKLY}"

    page = desk(on_roads)
    assert "OpenStreetMap" in page.inner_text("#map-note") and "straight" not in page.inner_text("body").lower()
    (x0, y0), (x1, y1) = middle(page.locator("#map .depot")), middle(page.locator("#map .dots"))
    page.mouse.click((x0 + x1) / 2, (y0 + y1) / 2)
    assert page.is_hidden("#stops")
    page.mouse.click(x0, (y0 + y1) / 2)
    assert page.is_visible("#stops")
    page.pdf()
    assert "OpenStreetMap" in page.text_content(".sheet")


def test_traffic_rests_and_time_on_board_are_shown(desk):
    page = desk(plans.rush_hour)
    assert "straight lines" in page.inner_text("#subtitle") and "08:30–09:00 (×1.5)" in page.inner_text("#subtitle")
    assert "On board for 13 min, of at most 1 h 00 min" in find(page, "dairy").inner_text()
    assert "Rest of 15 min" in page.inner_text("#stops") and page.locator(".lane.marked .bar-aboard").count() == 1
    assert {"Traffic", "Rest", "On board"} <= set(page.locator("#timeline .key > *").all_inner_texts())
    band = page.locator(".lane.marked .bar-traffic").bounding_box()
    ticks = [middle(page.locator(".ticks").get_by_text(time))[0] for time in ["08:30", "09:00"]]
    assert [band["x"], band["x"] + band["width"]] == pytest.approx(ticks, abs=2)


def test_a_new_plan_says_what_changed(desk):
    page = desk(plans.breakdown)
    assert "Planned at 08:30. Anna is out of service." in page.inner_text("#subtitle")
    assert "Out of service" in page.locator(".route").first.inner_text() and marks(page, "standing") > 0
    assert "1 new, 2 moved" in page.inner_text(".figures") and page.locator(".events .now").count() == 1
    changes = {order.locator("b").inner_text(): order.inner_text() for order in page.locator("#changes .result").all()}
    assert sorted(changes) == ["Hotel", "Kiosk", "School"]
    assert "Moved from Anna" in changes["School"] and "New in this plan" in changes["Kiosk"]
    page.click("#late .result")
    assert "Hotel" in page.inner_text("tbody.marked.late") and "Late by" in page.inner_text("tbody.marked")
    assert find(page, "dairy").get_by_role("checkbox").is_checked()


def test_a_handover_leads_to_the_vehicle_and_not_to_the_customer(phone):
    page = phone(plans.breakdown)
    find(page, "hotel")
    handover = page.locator("#stops tbody", has_text="The goods of 2, Hotel, go from Anna to Bob")
    assert handover.locator(".navigate").get_attribute("href").endswith("=52.040000,5.150000")


def test_an_order_that_was_deleted_from_the_plan_is_not_blamed_on_the_fleet(desk):
    reason = find(desk(plans.shipments), "next door").inner_text()
    assert "plan" in reason and "no room" not in reason


def test_only_a_close_bound_is_a_headline(desk):
    page = desk(plans.close_bound)
    assert "Proven gap" in page.inner_text(".figures")
    page = desk(plans.loose_bound)
    assert "gap" not in page.inner_text(".figures") and "This bound is loose" in page.inner_text("#proof")
