"""Drives the report in headless Chromium. CHROMIUM names the browser if it is not `chromium`.

TOURCUT=target/debug/tourcut pytest tests/report
"""

import functools
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

BINARY = Path(os.environ.get("TOURCUT", Path(__file__).parents[2] / "target" / "release" / "tourcut")).resolve()
OFFLINE = "--disable-gpu --disable-quic --disable-background-networking --disable-component-update --disable-sync"
DESK = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="session")
def browser():
    program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert program, "`make test-tools` installs Chromium"
    # Chromium won't start as root with its sandbox.
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=OFFLINE.split(), chromium_sandbox=not is_root)


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """Gives the file of a plan's report, which is made once."""

    @functools.cache
    def report(plan):
        folder = tmp_path_factory.mktemp(plan.__name__)
        command = [BINARY, *plan(folder).split(), "--report", "report.html"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert (folder / "report.html").exists(), run.stderr
        return folder / "report.html"

    return report


@pytest.fixture
def visit(browser, report):
    """Opens a plan's report. No page may raise an error, request anything, or be wider than its window."""
    pages, faults = [], []

    def visit(plan, address="", **settings):
        page = browser.new_context(offline=True, **settings).new_page()
        page.set_default_timeout(60_000)
        file = report(plan).as_uri()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith(file) or faults.append(request.url))
        page.goto(file + address)
        pages.append(page)
        return page

    yield visit
    too_wide = [page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"] for page in pages]
    for page in pages:
        page.context.close()
    assert not faults and not any(too_wide)


@pytest.fixture
def desk(visit):
    return functools.partial(visit, **DESK)


@pytest.fixture
def phone(visit):
    return functools.partial(visit, **PHONE)
