"""The driver, on a phone."""

from urllib.parse import parse_qs, urlsplit

import plans
import pytest
from user import drag_fingers, find, is_seen, middle, scrolled

HARBOUR_DELI = "https://www.google.com/maps/dir/?api=1&destination=52.276840,0.235470"


def test_a_stop_leads_to_its_address_and_its_phone(phone):
    page = phone(plans.day)
    row = find(page, "SO-4127")
    navigate = row.get_by_role("link", name="Navigate")
    assert (navigate.get_attribute("href"), navigate.get_attribute("target")) == (HARBOUR_DELI, "_blank")
    assert row.get_by_role("link", name="07700 900027").get_attribute("href") == "tel:07700900027"
    assert plans.LONG_NOTE in row.inner_text()
    assert page.locator("#stops .navigate").count() == page.locator("#stops .address").count()


def test_with_no_coordinates_the_address_is_the_destination(phone):
    page = phone(plans.matrix_only, "#route-1")
    link = urlsplit(find(page, "zoe").locator(".navigate").get_attribute("href"))
    assert parse_qs(link.query) == {"api": ["1"], "destination": ['Zoë & Sons #2, 5% "Lane"?x=<b>']}
    assert link.fragment == "" and find(page, "B").locator(".navigate").count() == 0
    assert "no coordinates" in page.inner_text("#map-note")


def test_the_driver_keeps_his_place_and_his_ticks(phone):
    page = phone(plans.day, "#route-1")
    rows = page.locator("#stops tbody:has(input)")
    for index in range(6):
        rows.nth(index).locator("label").tap()
    place = scrolled(page)
    page.touchscreen.tap(*middle(rows.nth(5).locator(".address")))
    assert "marked" in rows.nth(5).get_attribute("class") and scrolled(page) == place > 800

    page.reload()
    assert scrolled(page) == place and page.locator("#stops :checked").count() == 6
    page.get_by_role("button", name=f"6 of {rows.count()} done").tap()
    assert page.locator("tbody.marked .number").inner_text() == "7" and is_seen(rows.nth(6).locator(".order"))

    rows.nth(6).get_by_role("button", name="Map").tap()
    assert is_seen(page.locator("#caption")) and "stop 7 at" in page.inner_text("#caption")
    page.tap("#caption button")
    assert is_seen(rows.nth(6).locator(".order"))

    page.goto(page.url.replace("#route-1", "#route-2"))
    page.wait_for_selector("#stops tbody.marked", state="detached")
    assert page.locator("#stops :checked").count() == 0


def test_ticks_are_gone_the_next_morning(phone):
    page = phone(plans.day, "#route-1")
    page.locator("#stops label").first.tap()
    page.add_init_script("const now = Date.now; Date.now = () => now() + 15 * 3600e3")
    page.reload()
    assert page.locator("#stops :checked").count() == 0


def test_ticks_work_where_the_browser_refuses_storage(phone):
    page = phone(plans.day, "#route-1")
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw new Error('refused') } })")
    page.reload()
    page.locator("#stops label").first.tap()
    assert page.inner_text("#stops .heading button").startswith("1 of")


def test_one_finger_scrolls_the_page_and_two_move_the_map(phone):
    page = phone(plans.day, "#route-1")
    drawn = page.inner_html("#map")
    x, y = middle(page.locator("#map"))
    drag_fingers(page, [(x - 60, y), (x + 60, y)])
    drag_fingers(page, [(x, y + 60), (x, y - 60)])
    place = scrolled(page)
    assert place > 50 and page.inner_html("#map") == drawn

    depot = page.locator("#map .depot")
    (x, y), before = middle(page.locator("#map")), middle(depot)
    drag_fingers(page, [(x - 40, y), (x - 40, y - 60)], [(x + 40, y), (x + 40, y - 60)])
    assert middle(depot) == pytest.approx((before[0], before[1] - 60), abs=5) and scrolled(page) == place
    scale = page.locator("#map > text").last.text_content()
    drag_fingers(page, [(x - 20, y), (x - 120, y)], [(x + 20, y), (x + 120, y)])
    assert page.locator("#map > text").last.text_content() != scale and page.evaluate("visualViewport.scale") == 1


@pytest.mark.parametrize("address", ["", "#route-1"])
def test_targets_fit_a_finger(phone, address):
    page = phone(plans.day, address)
    page.fill("#find", "street")
    sizes = (
        page.locator("a, button, label, #find, [role=button]")
        .filter(visible=True)
        .evaluate_all(
            "(all) => all.map((target) => [target.textContent, Math.min(target.offsetWidth, target.offsetHeight)])"
        )
    )
    assert len(sizes) > 20 and [text for text, size in sizes if size < 44] == []


def test_without_scripts_the_stops_have_their_addresses_and_links(phone):
    page = phone(plans.day, java_script_enabled=False)
    stop = page.locator("li", has_text="SO-4127")
    assert all(text in stop.inner_text() for text in ["Harbour Deli", "54 Church Street, Corley Fen", "13:00–16:00"])
    links = [link.get_attribute("href") for link in stop.locator("a").all()]
    assert links == ["tel:07700900027", HARBOUR_DELI] and page.get_by_role("checkbox").count() == 59
    assert "Swift Farm Shop" in page.locator("ul").last.inner_text()
    assert plans.MARKUP in page.inner_text("body") and page.locator("img, u").count() == 0


def test_a_browser_that_cannot_run_the_page_shows_the_stops(browser, report):
    page = browser.new_page()
    page.set_content(report(plans.day).read_text(encoding="utf-8").replace('"use strict";', "syntax of the future"))
    assert page.get_by_text("54 Church Street, Corley Fen").is_visible()
    page.close()
