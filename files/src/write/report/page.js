// Puts the page together, and keeps it in step with the route that is picked.

/** The pixels that a printed page has for a driver's map and rows, and about how many letters fit on a row's line. */
const PAGE_ROOM = 820;
const LINE_LETTERS = 90;
const TEXT_COLUMNS = 6;

let picked = null;

function link() {
  plan.routes.forEach((route, index) => {
    route.number = index + 1;
    route.visits.forEach((visit, place) => Object.assign(visit, { route, previous: route.visits[place - 1] }));
  });
}

function figure({ name, value, note, alert, section }) {
  const lines = [html("span", { class: "note" }, name), html("b", {}, value), html("span", { class: "note" }, note)];
  const attributes = { class: alert ? "card figure alert" : "card figure" };
  if (!section) return html("div", attributes, lines);
  return html("button", { ...attributes, type: "button", click: () => byId(section).scrollIntoView({ behavior: "smooth" }) }, lines);
}

function routeButton(route) {
  const meter = route.fullness !== null && [
    html("span", { class: "meter" }, html("span", { style: `width:${Math.min(100, 100 * route.fullness)}%` })),
    html("span", { class: "note" }, route.percent),
  ];
  route.button = html(
    "button",
    { type: "button", class: "route", style: coloured(route), "aria-pressed": route === picked, click: () => pick(route === picked ? null : route) },
    html("b", { class: "cut" }, route.name),
    html("span", { class: "note" }, route.hours),
    html("span", { class: "note cut" }, route.brief),
    html("span", { class: "fullness", title: route.load }, meter || null),
  );
  return route.button;
}

function showProof() {
  const { title, sentences, share, bound, cost } = plan.proof;
  const range = share !== null && [
    html("div", { class: "range" }, html("span", { style: `width:${100 * share}%` })),
    html("div", { class: "ends note" }, html("span", {}, `No plan costs less than ${bound}`), html("span", {}, `This plan costs ${cost}`)),
  ];
  replace(byId("proof"), heading(title), range || null, html("p", {}, sentences.join(" ")));
}

function showUnserved(first = BATCH) {
  const { columns, orders } = plan.unserved;
  byId("unserved").hidden = orders.length === 0;
  replace(byId("unserved"), heading(`Not served (${orders.length})`), table(columns, orders, { first, click: locate }));
}

/** Shows one route alone, or all if it is null, and marks one stop. */
function pick(route, stop = null) {
  const changed = route !== picked;
  picked?.button?.setAttribute("aria-pressed", false);
  route?.button?.setAttribute("aria-pressed", true);
  picked = route;
  byId("all").hidden = byId("stops").hidden = !route;
  byId("print").textContent = route ? "Print this route" : "Print all";
  byId("tip").hidden = true;
  document.body.classList.toggle("one-route", Boolean(route));
  if (changed && route?.button) reveal(route.button, byId("routes"));
  viewport.show(route, stop);
  if (changed || !route) drawTimeline(byId("timeline"), route, pick);
  if (route) {
    const stops = table(plan.columns, route.visits, { first: BATCH, click: locate, marked: stop });
    replace(byId("stops"), heading(`Stops of ${route.name}`, html("span", { class: "note" }, route.facts)), stops);
  }
  // The address names the route, so that a link or a reload keeps it.
  if (changed && routeInAddress() !== route) location.hash = route ? `route-${route.number}` : "routes-all";
}

/** Scrolls a list, and not the page, so that an item of it shows. */
function reveal(item, list) {
  const [inner, outer] = [item.getBoundingClientRect(), list.getBoundingClientRect()];
  list.scrollTop += Math.min(0, inner.top - outer.top) + Math.max(0, inner.bottom - outer.bottom);
}

function locate(stop) {
  pick(stop.route ?? null, stop);
  byId("atlas").scrollIntoView({ block: "nearest", behavior: "smooth" });
}

function routeInAddress() {
  return plan.routes[Number(/^#route-(\d+)$/.exec(location.hash)?.[1]) - 1] ?? null;
}

function find() {
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const wanted = plain(byId("find").value.trim());
  byId("found").hidden = wanted === "";
  if (wanted === "") return;
  const stops = [...plan.unserved.orders, ...plan.routes.flatMap((route) => route.visits.filter((visit) => visit.number))];
  const words = (stop) => stop.cells.filter((_, i) => (stop.route ? plan.columns : plan.unserved.columns)[i].kind === "text");
  const matches = stops.filter((stop) => (stop.words ??= `\n${plain(words(stop).join("\n"))}\n`).includes(wanted));
  const isExact = (stop) => stop.words.includes(`\n${wanted}\n`);
  const best = [...matches.filter(isExact), ...matches.filter((stop) => !isExact(stop))].slice(0, 8);
  function result(stop) {
    const where = stop.route ? `${stop.route.name}, stop ${stop.number}${stop.time && ` at ${stop.time}`}` : "Not served";
    const click = () => ((byId("found").hidden = true), locate(stop));
    return html("button", { type: "button", click }, html("b", { class: "cut" }, stop.label), html("span", { class: "note cut" }, where));
  }
  const rest = matches.length - best.length;
  const remark = best.length === 0 ? "No order matches" : rest > 0 ? `and ${rest} more` : "";
  replace(byId("found"), best.map(result), remark && html("p", { class: "note" }, remark));
}

function printedMap(route, height) {
  return drawMap(svg("svg", {}), fitted(route, 700, height), route, null);
}

/** A driver's page. The last column, of remarks, and text that the width has no room for go under their row. */
function sheet(route) {
  const owner = [route.name, plan.name, plan.date].filter(Boolean).join(" · ");
  const last = plan.columns.length - 1;
  const isFilledText = (i) => i < last && plan.columns[i].kind === "text" && route.visits.some((visit) => visit.cells[i]);
  const folded = [...plan.columns.keys()].filter(isFilledText).slice(TEXT_COLUMNS);
  const narrowed = (visit) => ({ ...visit, cells: visit.cells.map((cell, i) => (i === last || folded.includes(i) ? "" : cell)) });
  const stops = table(plan.columns, route.visits.map(narrowed), { owner });
  let height = 0;
  [...stops.querySelectorAll("tbody tr")].forEach((row, index) => {
    const texts = route.visits[index].cells;
    const remark = [texts[last], ...folded.map((i) => texts[i] && `${plan.columns[i].name}: ${texts[i]}`)].filter(Boolean).join(" · ");
    height += 7 + 13 * Math.ceil((row.textContent.length + 1) / LINE_LETTERS) + 16 * Math.ceil(remark.length / (1.5 * LINE_LETTERS));
    const cells = [html("td", {}), html("td", { colspan: row.cells.length - 1 }, remark)];
    if (remark) row.after(html("tr", { class: `remark ${row.className}` }, cells));
  });
  // The map gives way so that the stops fit one page, unless they need a second anyway.
  const room = PAGE_ROOM - height;
  const map = printedMap(route, room < 130 ? 280 : Math.min(360, room));
  return html("section", { class: "sheet", style: coloured(route) }, html("h2", {}, route.name), html("p", {}, route.facts), map, stops);
}

/** The printed pages are made only when they are needed, as they hold every stop. */
function beforePrint() {
  replace(byId("sheets"), (picked ? [picked] : plan.routes).map(sheet));
  if (picked) return;
  const note = html("p", { class: "note" }, plan.map.note);
  replace(byId("overview"), printedMap(null, 360), note, table(plan.routeColumns, plan.routes));
  drawTimeline(byId("timeline"), null, pick, Infinity);
  showUnserved(Infinity);
}

link();
const viewport = new Viewport(byId("map"), (stop) => pick(stop.route ?? null, stop));
byId("name").textContent = plan.name;
byId("subtitle").textContent = plan.date;
byId("map-note").textContent = plan.map.note;
replace(byId("figures"), plan.figures.map(figure));
byId("faults").hidden = plan.faults.length === 0;
replace(byId("faults"), heading("This plan breaks the rules"), html("ul", {}, plan.faults.map((fault) => html("li", {}, fault))));
const routeList = html("div", {});
replace(byId("routes"), routeList, inBatches(routeList, plan.routes, routeButton));
showProof();
showUnserved();
pick(routeInAddress());

fill(byId("all"), { click: () => pick(null) }, []);
fill(byId("print"), { click: () => print() }, []);
fill(byId("zoom-in"), { click: () => viewport.zoom(1.6) }, []);
fill(byId("zoom-out"), { click: () => viewport.zoom(1 / 1.6) }, []);
fill(byId("zoom-fit"), { click: () => viewport.fit() }, []);
fill(byId("find"), { input: find, focus: find, keydown: (event) => event.key === "Enter" && byId("found").querySelector("button")?.click() }, []);
addEventListener("click", (event) => event.target.closest?.(".finder") || (byId("found").hidden = true));
addEventListener("keydown", (event) => event.key === "Escape" && ((byId("found").hidden = true), pick(null)));
addEventListener("scroll", () => (byId("tip").hidden = true));
addEventListener("hashchange", () => routeInAddress() !== picked && pick(routeInAddress()));
addEventListener("beforeprint", beforePrint);
addEventListener("afterprint", () => ["sheets", "overview"].forEach((id) => replace(byId(id))));
