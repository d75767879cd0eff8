// Uses a report as a dispatcher would, and replaces the page with what it saw. It runs before the page's own scripts.

const seen = { errors: [] };
addEventListener("error", (event) => seen.errors.push(event.message));
addEventListener("securitypolicyviolation", (event) => seen.errors.push(`blocked ${event.blockedURI}`));

addEventListener("load", () => {
  // Frames come when they like in a browser with no screen.
  const frames = [];
  window.requestAnimationFrame = (callback) => frames.push(callback);
  const one = (selector) => document.querySelector(selector);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).filter((element) => element.checkVisibility()).map((element) => element.textContent);
  const marks = (kind) => all(`#map .${kind}`).map((path) => path.getAttribute("d")).join("").split("M").length - 1;
  const depot = () => (frames.splice(0).forEach((callback) => callback()), one("#map > rect").getBBox());
  const state = () => ({
    dots: marks("dots"),
    arrows: marks("arrows"),
    crosses: marks("unserved"),
    depots: texts("#map .depot"),
    lanes: texts(".lane .cut"),
    key: texts(".key > *"),
    stops: texts("#stops tbody tr"),
    overflow: document.documentElement.scrollWidth - innerWidth,
  });

  try {
    Object.assign(seen, { whole: state(), routes: texts(".route b"), figures: texts(".figure"), elements: all("*").length });
    Object.assign(seen, { unserved: texts("#unserved tbody tr"), proof: texts("#proof p")[0], note: texts("#map-note")[0] });

    const [map, before] = [one("#map"), depot()];
    const { left, top } = map.getBoundingClientRect();
    const pointer = (type, x, y) => map.dispatchEvent(new PointerEvent(type, { clientX: left + x, clientY: top + y }));
    [["pointerdown", 5, 5], ["pointermove", 15, 25], ["pointerup", 15, 25]].forEach((step) => pointer(...step));
    seen.panned = [Math.round(depot().x - before.x), Math.round(depot().y - before.y)];
    const at = depot();
    map.dispatchEvent(new WheelEvent("wheel", { deltaY: -2000, clientX: left + at.x + 7, clientY: top + at.y + 7 }));
    depot();
    seen.zoomed = state();

    one(".route").click();
    seen.picked = state();
    one("#all").click();
    seen.again = state();

    one("#find").value = "o2";
    one("#find").dispatchEvent(new Event("input"));
    one("#found button")?.click();
    seen.found = texts("#stops tr.marked");
    seen.requests = performance.getEntriesByType("resource").length;
    seen.foreign = all("img, iframe, u").length;
  } catch (error) {
    seen.errors.push(error.stack);
  }
  document.documentElement.textContent = `SEEN ${[...new TextEncoder().encode(JSON.stringify(seen))].join(",")} SEEN`;
});
