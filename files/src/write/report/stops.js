// The card of a route's stops, or of the unserved orders, on the screen.

const LEAST_TABLE_WIDTH = 600;

class StopCard {
  /** `onPick` gets a stop whose row was pressed, and `onLocate` one that should be shown on the map. */
  constructor(element, onPick, onLocate) {
    Object.assign(this, { element, onPick, onLocate, list: null });
    addEventListener("resize", () => this.chooseLayout());
  }

  showUnserved() {
    this.show(plan.unserved, heading(`Not served (${plan.unserved.length})`));
  }

  showRoute(route) {
    if (!route) return this.show([]);
    this.next = button({ click: () => this.goToNext(route) });
    this.show(
      route.stops,
      heading(`Stops of ${route.name}`, this.next),
      html("p", { class: "note facts" }, route.facts),
    );
    this.showProgress(route);
  }

  show(stops, ...head) {
    this.element.hidden = stops.length === 0;
    this.list = stops.length > 0 ? stopTable(stops, { controls: this }) : null;
    this.pane = this.list && html("div", { class: "pane" }, this.list.earlier, this.list.parent, this.list.later);
    replace(this.element, head, this.pane);
    this.laidOutFor = null;
    this.chooseLayout();
  }

  /** Rows become cards where the table would have to be scrolled sideways. */
  chooseLayout() {
    const width = this.element.clientWidth;
    // A phone's window changes its height as the page scrolls, and a second layout could lose the driver's place.
    if (!this.pane || this.laidOutFor === width) return;
    this.laidOutFor = width;
    this.element.classList.toggle("cards", width < LEAST_TABLE_WIDTH);
    if (this.pane.scrollWidth > this.pane.clientWidth) this.element.classList.add("cards");
  }

  /** Marks a stop's row without moving the page, and returns the row if this card has it. */
  mark(stop) {
    const row = this.list?.mark(stop);
    // A row that was pressed stays under the pointer, which may be selecting its text.
    if (row && !row.contains(document.activeElement)) scrollWithin(this.pane, row);
    return row;
  }

  showProgress(route) {
    const [done, all] = [ticksOf(route).size, route.stops.filter((stop) => stop.number).length];
    Object.assign(this.next, { hidden: done === 0, disabled: done === all });
    this.next.textContent = done === all ? "All done" : `${done} of ${all} done · Next stop`;
  }

  goToNext(route) {
    let stop = route.stops.find((stop) => stop.number && !ticksOf(route).has(stop.number));
    // Goods may have to be fetched on the way there.
    for (let before = stop.previous; before && !before.number; before = before.previous) {
      if (!before.done && (before.kind === "reload" || before.kind === "transfer")) stop = before;
    }
    this.onPick(stop);
    goToRow(this.mark(stop));
  }

  tick(stop) {
    const change = (event) => {
      setTick(stop, event.target.checked);
      this.showProgress(stop.route);
    };
    return html("input", {
      type: "checkbox",
      "aria-label": `Stop ${stop.number} is done`,
      checked: ticksOf(stop.route).has(stop.number),
      change,
    });
  }

  actions(stop) {
    // In a tab of its own, so that the driver comes back to where he was.
    const navigate =
      stop.link && html("a", { class: "navigate", href: stop.link, target: "_blank", rel: "noreferrer" }, "Navigate");
    return [navigate, hasPlace(stop) && button({ class: "locate", click: () => this.onLocate(stop) }, "Map")];
  }

  click(event, stop) {
    if (!event.target.closest("a, button, label")) this.onPick(stop);
  }
}

/** Scrolls the page to a row, unless it is in full view, and gives it the focus. */
function goToRow(row) {
  const { left, width, top, bottom } = row.getBoundingClientRect();
  const isInView = [top + 2, bottom - 2].every((y) => row.contains(document.elementFromPoint(left + width / 2, y)));
  const pane = row.closest(".pane");
  if (!isInView) (pane.scrollHeight > pane.clientHeight ? pane.parentElement : row).scrollIntoView();
  row.focus({ preventScroll: true });
}
