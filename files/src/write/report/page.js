// Puts the page together, and keeps its parts in step with the route and the stop that are picked.

/** The route that is shown alone, or null for all. It is undefined until the page is first drawn. */
let picked;

function routeButton(route) {
  const meter = "fullness" in route && [
    html("span", { class: "meter" }, html("span", { style: `width:${Math.min(100, 100 * route.fullness)}%` })),
    note(route.percent),
  ];
  return button(
    { class: "route", style: coloured(route), click: () => pick(route === picked ? null : route) },
    html("b", { class: "cut" }, route.name),
    note(route.hours),
    html("span", { class: "note cut" }, route.brief),
    html("span", { class: "fullness", title: route.load }, meter),
  );
}

/** Under the map: the stop that is marked, which leads to its row, or else the key. */
function caption(stop) {
  if (!stop) return [mapKey(picked), html("span", { class: "note touch-hint" }, "Two fingers move the map")];
  const title = html(
    "span",
    { class: "cut" },
    html("b", {}, stop.label),
    " ",
    note(joined(idBesideLabel(stop), textOf(stop, "address"))),
  );
  return button({ title: "Go to its row", click: () => goToStop(stop) }, title, html("span", {}, whoAndWhen(stop)));
}

const routeInAddress = () => plan.routes.find((route) => location.hash === `#route-${route.number}`) ?? null;

function showRoute(route) {
  picked = route;
  document.body.classList.toggle("one-route", Boolean(route));
  byId("all").hidden = !route;
  byId("print").textContent = route ? "Print this route" : "Print all";
  const pressed = routeList.mark(route);
  routeList.elements.forEach((element) => element.setAttribute("aria-pressed", element === pressed));
  stopCard.showRoute(route);
  timeline.show(route);
  if (pressed) scrollWithin(byId("routes"), pressed);
  // The address names the route, so that a link or a reload keeps it.
  if (routeInAddress() !== route) location.hash = route ? `route-${route.number}` : "routes-all";
}

/** Shows one route alone, or all if it is null, and marks one stop, without scrolling the page. Returns its row. */
function pick(route, stop = null) {
  if (route !== picked) showRoute(route);
  hideTip();
  replace(byId("caption"), caption(stop));
  viewport.show(route, stop);
  timeline.mark(stop);
  return [stopCard.mark(stop), unservedCard.mark(stop)].find(Boolean);
}

/** Picks from a part of the page, which stays under the pointer though the parts above it change. */
function pickFrom(element, route, stop) {
  const hadFocus = element.contains(document.activeElement);
  keepingInPlace(element, () => pick(route, stop));
  if (hadFocus && !element.contains(document.activeElement))
    element.querySelector("[tabindex='0']")?.focus({ preventScroll: true });
}

function goToStop(stop) {
  goToRow(pick(stop.route ?? null, stop));
}

function goToMap(stop) {
  pick(stop.route ?? null, stop);
  byId("atlas").scrollIntoView({ block: "nearest" });
  byId("caption").querySelector("button").focus({ preventScroll: true });
}

function showAll() {
  const hadFocus = document.activeElement.closest("#all, #stops, #caption, #timeline");
  pick(null);
  if (hadFocus) routeList.current?.focus();
}

const newStopCard = (element) => new StopCard(element, (stop) => pickFrom(element, stop.route ?? null, stop), goToMap);
const [stopCard, unservedCard] = [newStopCard(byId("stops")), newStopCard(byId("unserved"))];
const viewport = new Viewport(byId("map"), (route, stop) => pickFrom(byId("atlas"), route, stop));
const timeline = new Timeline(byId("timeline"), (route, stop) => pickFrom(byId("timeline"), route, stop));
const routeList = new List(html("div", {}), plan.routes, routeButton);
new Search(byId("finder"), goToStop);

replace(byId("name"), plan.name);
replace(byId("subtitle"), joined(plan.date, plan.notice));
replace(byId("map-note"), plan.map.note);
replace(byId("summary"), summary());
replace(byId("routes"), routeList.earlier, routeList.parent, routeList.later);
replace(byId("proof"), proof());
unservedCard.showUnserved();
lateCard(byId("late"), goToStop);
changeCard(byId("changes"), goToStop);
pick(routeInAddress());

fill(byId("all"), { click: showAll });
fill(byId("print"), { click: () => print() });
fill(byId("zoom-in"), { click: () => viewport.zoom(1.6) });
fill(byId("zoom-out"), { click: () => viewport.zoom(1 / 1.6) });
fill(byId("zoom-fit"), { click: () => viewport.fit() });
addEventListener("keydown", (event) => event.key === "Escape" && showAll());
addEventListener("scroll", hideTip, { capture: true });
addEventListener("hashchange", () => routeInAddress() !== picked && pick(routeInAddress()));
addEventListener("beforeprint", () => layOutPages(byId("paper"), picked));
