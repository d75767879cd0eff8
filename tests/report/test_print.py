"""The printed pages, read back by Poppler."""

import subprocess
from xml.etree import ElementTree

import plans
import pytest


def printed(page, folder, paper="A4"):
    """Each page's text. No word may run off its page, nor may the tables be shrunk."""
    page.pdf(path=folder / "report.pdf", format=paper)

    def read(*flags):
        return subprocess.check_output(["pdftotext", *flags, folder / "report.pdf", "-"], encoding="utf-8")

    for sheet in ElementTree.fromstring(read("-bbox")).iterfind(".//{*}page"):
        assert all(float(word.get("xMax")) < float(sheet.get("width")) - 30 for word in sheet)
        heights = [float(word.get("yMax")) - float(word.get("yMin")) for word in sheet if word.text == "Order"]
        assert all(height >= 8.5 for height in heights)
    return read("-layout").split("\f")[:-1]


@pytest.mark.parametrize(("device", "paper"), [("desk", "A4"), ("phone", "Letter")])
def test_all_is_an_overview_and_a_page_for_each_driver(request, tmp_path, device, paper):
    page = request.getfixturevalue(device)(plans.sample)
    drivers = page.locator(".route b").all_inner_texts()
    pages = printed(page, tmp_path, paper)
    overview, sheets = "".join(pages[: -len(drivers)]), pages[-len(drivers) :]
    assert "Swift Farm Shop" in overview and "Timeline" in overview and "Navigate" not in "".join(pages)
    assert [sheet.split()[0] for sheet in sheets] == drivers and len(pages) <= len(drivers) + 2
    assert "".join(sheets).count("SO-41") == 59


def test_a_picked_route_prints_alone(desk, tmp_path):
    page = desk(plans.sample, "#route-2")
    [sheet] = printed(page, tmp_path)
    assert sheet.split()[0] == "Ben" and sheet.count("SO-41") == page.locator("#stops input").count()


@pytest.mark.parametrize(("plan", "columns"), [(plans.day_with_8_columns, 8), (plans.day_with_18_columns, 18)])
def test_many_columns_are_printed_whole_at_the_usual_size(desk, tmp_path, plan, columns):
    text = "".join(printed(desk(plan), tmp_path))
    assert text.count("value") == (60 + 2 * text.count("Start with")) * columns
    assert "1450 kg" in text and "dog." in text
