"""What a user sees and does on the page."""


def settle(page):
    """Waits until the page has been painted."""
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")


def scrolled(page):
    settle(page)
    return page.evaluate("scrollY")


def is_seen(locator):
    """Whether an element's corners are on the screen, with nothing over them."""
    return locator.evaluate(
        """(element) => {
            const { left, right, top, bottom } = element.getBoundingClientRect();
            const corners = [[left + 3, top + 3], [right - 3, bottom - 3]];
            return corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
        }"""
    )


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def overlap(a, b):
    return all(a[at] < b[at] + b[size] and b[at] < a[at] + a[size] for at, size in [("x", "width"), ("y", "height")])


def marks(page, kind):
    """How many dots, crosses or the like the map shows."""
    settle(page)
    return sum(path.get_attribute("d").count("M") for path in page.locator(f"#map path.{kind}").all())


def find(page, text):
    """Looks for an order, and gives the row that is then marked."""
    page.fill("#find", text)
    page.keyboard.press("Enter")
    return page.locator("tbody.marked")


def drag_fingers(page, *paths):
    """Each finger goes from one point to another, and rests there so that nothing is flung."""
    session = page.context.new_cdp_session(page)
    for step in [*range(7), 6]:
        points = [
            {"x": x0 + (x1 - x0) * step / 6, "y": y0 + (y1 - y0) * step / 6, "id": finger}
            for finger, ((x0, y0), (x1, y1)) in enumerate(paths)
        ]
        session.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points})
    session.send("Input.dispatchTouchEvent", {"type": "touchCancel", "touchPoints": []})
    settle(page)
