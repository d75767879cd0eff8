"""Finding an order."""

import plans
import pytest
from user import find, is_seen


@pytest.mark.parametrize("device", ["desk", "phone"])
def test_a_found_order_shows_its_driver_time_and_window(request, device):
    page = request.getfixturevalue(device)(plans.day)
    row = find(page, "SO-4127")
    window, driver = row.locator("[data-label=Window]"), page.locator("#stops h2")
    assert window.inner_text() == "13:00–16:00" and driver.inner_text() == "Stops of Ben"
    assert is_seen(window) and is_seen(driver) and is_seen(row.locator("[data-label=Arrive]"))
    row = find(page, "SO-4138")
    assert is_seen(row.locator(".order")) and "1450" in row.inner_text()


def test_words_match_in_any_order_and_spelling(desk):
    page = desk(plans.day)
    for text in ["harbour church", "so4127", "54 Church Street Corley Fen", "CHURCH,harbour", "07700900027"]:
        page.fill("#find", text)
        assert page.locator(".result b").all_inner_texts() == ["Harbour Deli"], text
    page.fill("#find", "anchor cafe")
    assert page.locator(".result b").all_inner_texts() == ["Anchor Café"]
    page.fill("#find", "harbour mill")
    assert page.inner_text("#found") == "No order matches"
    assert plans.MARKUP in find(page, "onerror").inner_text() and page.locator("img, u").count() == 0


def test_every_result_can_be_reached(desk):
    page = desk(plans.day)
    page.fill("#find", "ashmere")
    page.get_by_role("button", name="Show 12 more").click()
    assert page.locator(".result").count() == 20
    name = page.locator(".result b").last.inner_text()
    page.locator(".result").last.click()
    assert page.inner_text("tbody.marked b") == name


def test_keys_move_through_the_results_and_escape_keeps_the_route(desk):
    page = desk(plans.day, "#route-2")
    page.fill("#find", "church")
    names = page.locator(".result b").all_inner_texts()
    for key in ["ArrowDown", "ArrowDown", "ArrowUp", "ArrowUp"]:
        page.keyboard.press(key)
    assert page.locator("#find:focus").count() == 1
    page.keyboard.press("Escape")
    assert page.is_hidden("#found") and page.input_value("#find") == "church"
    page.keyboard.press("Escape")
    assert page.input_value("#find") == "" and page.url.endswith("#route-2")

    page.keyboard.type("church")
    for key in ["ArrowDown", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    assert page.inner_text("tbody.marked:focus b") == names[1]
    page.keyboard.press("Escape")
    assert page.is_hidden("#stops")


def test_a_stop_far_down_a_long_route_is_shown(desk):
    page = desk(plans.long_route)
    for id, number in [("O299", "300"), ("O1990", "1991"), ("O19", "20")]:
        row = find(page, id)
        assert row.locator(".number").inner_text() == number and is_seen(row)
        assert page.inner_text(".lane.marked").startswith(f"{number}. {id}")
