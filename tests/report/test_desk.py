"""The dispatcher, with a mouse and a keyboard."""

import plans
import pytest
from user import find, is_seen, marks, middle, overlap, scrolled, settle


def test_the_overview_has_every_route_and_order(desk):
    page = desk(plans.day)
    routes = page.locator(".route b").all_inner_texts()
    assert routes == ["Amara", "Ben", "Chloe"]
    assert page.locator(".lane-name :first-child").all_inner_texts() == routes
    assert (marks(page, "dots"), marks(page, "unserved")) == (59, 1)
    assert page.text_content("#map .depot-label") == "Fenside Foods"
    page.locator(".route").first.click()
    assert (marks(page, "dots"), marks(page, "unserved")) == (page.locator("#stops input").count(), 0)
    page.go_back()
    assert marks(page, "dots") == 59


def test_selecting_an_address_moves_nothing(desk):
    page = desk(plans.day, "#route-1")
    address = page.locator("#stops .address").nth(12)
    address.scroll_into_view_if_needed()
    before = address.bounding_box()
    page.mouse.click(before["x"] + 30, before["y"] + 8, click_count=3)
    assert page.evaluate("getSelection().toString()").strip() == address.inner_text()
    settle(page)
    assert address.bounding_box() == before


def test_a_click_on_a_line_picks_its_route(desk):
    page = desk(plans.shipments)
    (x0, y0), (x1, y1) = middle(page.locator("#map .pickups")), middle(page.locator("#map .deliveries"))
    page.mouse.click((2 * x0 + x1) / 3, (2 * y0 + y1) / 3)
    assert page.inner_text("#stops h2") == "Stops of Vehicle 14" and page.locator("tbody.marked").count() == 0


def test_the_map_pans_and_zooms_and_keeps_that_when_resized(desk):
    page = desk(plans.day)
    depot = page.locator("#map .depot")
    x, y = middle(depot)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 10, y + 20, steps=3)
    page.mouse.up()
    page.mouse.wheel(0, -1000)
    page.wait_for_function("() => document.querySelector('#map').lastChild.textContent.match(/^(0.5|1) km/)")
    assert middle(depot) == pytest.approx((x + 10, y + 20), abs=8) and marks(page, "dots") < 30

    scale = page.locator("#map .scale").bounding_box()["width"]
    page.set_viewport_size({"width": 1100, "height": 760})
    assert marks(page, "dots") < 30 and page.locator("#map .scale").bounding_box()["width"] == pytest.approx(
        scale, abs=1
    )
    page.click("#zoom-fit")
    assert marks(page, "dots") == 59


def test_a_tip_says_where_it_cuts_a_note(desk):
    page = desk(plans.day_with_18_columns)
    find(page, "SO-4127")
    page.mouse.move(*middle(page.locator("#map .ring")))
    lines = page.inner_text("#tip").splitlines()
    assert f"Notes: {plans.LONG_NOTE[:199]}…" in lines and lines[-1].startswith("… and ")


def test_many_routes_make_a_small_page_that_keys_can_cross(desk, report):
    page = desk(plans.many_routes)
    assert marks(page, "dots") == 5000 and page.locator("*").count() < 5000
    assert report(plans.many_routes).stat().st_size < 2_500_000
    for _ in range(4):
        page.keyboard.press("Tab")
    assert page.locator("#map:focus").count() == 1
    for key in ["Shift+Tab", "End", "ArrowUp", "Enter"]:
        page.keyboard.press(key)
    assert page.inner_text("#stops h2") == "Stops of Route 199"
    for key in [*["Tab"] * 5, "ArrowDown", "ArrowDown", "Enter", "Tab", "Space"]:
        page.keyboard.press(key)
    assert page.inner_text("tbody.marked:has(:checked) .number") == "2" and scrolled(page) == 0


@pytest.mark.parametrize("width", [950, 1280])
def test_many_columns_leave_the_load_in_sight(desk, width):
    page = desk(plans.day_with_18_columns, viewport={"width": width, "height": 800})
    row = find(page, "SO-4127")
    assert page.locator("#stops .pane").evaluate("(pane) => pane.scrollWidth <= pane.clientWidth")
    assert is_seen(row.locator("[data-label=Deliver]")) and "value-17-SO-4127" in row.inner_text()


def test_vehicles_are_in_the_order_of_their_numbers(desk):
    page = desk(plans.shipments)
    assert page.locator(".route b").all_inner_texts() == [f"Vehicle {id}" for id in [1, 2, 3, 10, 14]]


def test_a_window_is_whole_or_shows_that_it_goes_on(desk):
    page = desk(plans.day)
    find(page, "SO-4127")
    bar = page.locator(".lane.marked .bar-window").bounding_box()
    ticks = [middle(page.locator(".ticks").get_by_text(time))[0] for time in ["13:00", "16:00"]]
    assert [bar["x"], bar["x"] + bar["width"]] == pytest.approx(ticks, abs=3)

    page = desk(plans.matrix_only)
    find(page, "B")
    bar, last_tick = page.locator(".lane.marked .bar-window").bounding_box(), page.locator(".ticks > *").last
    assert bar["x"] + bar["width"] > middle(last_tick)[0] + 10 and "09:00–23:00" in page.inner_text(".lane.marked")


def test_loads_are_shown_only_if_there_are_any_and_by_name(desk):
    page = desk(plans.long_route, "#route-2")
    assert "13 stops" in page.inner_text("#stops .facts") and "load" not in page.inner_text("main").lower()
    row = find(desk(plans.shipments), "10")
    assert row.locator("[data-label=Collect]").text_content() == "35 (load 1), 164 (load 2)"


def test_the_ends_of_a_shipment_are_paired(desk):
    page = desk(plans.shipments)
    assert (marks(page, "pickups"), marks(page, "deliveries"), marks(page, "dots")) == (4, 4, 4)
    assert "Collect for stop 8, Bakery" in find(page, "11").inner_text()
    assert "Deliver from stop 2, Mill" in page.inner_text("tbody.partner")
    assert page.locator(".lane.marked .bar-pickup, .lane.partner .bar-delivery").count() == 2
    assert sorted(page.locator("#map .marked-label").all_text_contents()) == ["2. Mill", "8. Bakery"]
    assert page.locator("#map circle.partner").count() == 1

    # Orders at one place are picked in turn.
    page.mouse.click(*middle(page.locator("#map circle.ring").first))
    assert page.inner_text("tbody.marked .number") == "3" and page.inner_text("tbody.partner .number") == "5"


def test_nothing_covers_an_unserved_order(desk):
    page = desk(plans.shipments)
    crosses = page.locator("#map .unserved")
    x, y = middle(page.locator("#map .depot"))
    assert page.evaluate(f"document.elementFromPoint({x}, {y}).classList.contains('unserved')")
    assert not overlap(page.locator("#map .depot-label").bounding_box(), crosses.bounding_box())


def test_a_picked_stop_has_its_own_name_and_no_other_over_it(desk):
    page = desk(plans.day)
    for id in ["SO-4106", "SO-4109", "SO-4113", "SO-4123", "SO-4138", "SO-4146"]:
        name = find(page, id).locator("b").inner_text()
        assert page.text_content("#map .marked-label").endswith(name)
        ring = page.locator("#map .ring").bounding_box()
        inside = {"x": ring["x"] + 4, "y": ring["y"] + 4, "width": ring["width"] - 8, "height": ring["height"] - 8}
        boxes = page.locator("#map .stop-label").evaluate_all("(all) => all.map((e) => e.getBoundingClientRect())")
        assert boxes and not any(overlap(box, inside) for box in boxes)
