// The printed pages: an overview, and a sheet for each driver. They hold every stop, so are made only to print.

/** The pixels inside the margins of both A4 and Letter, with some to spare. */
const PAPER = { width: 700, height: 940 };
const MAP_HEIGHTS = { least: 150, usual: 280, most: 360 };

function printedMap(route, height) {
  const element = svg("svg", {});
  drawMap(element, fitted(route, PAPER.width, height), route);
  return element;
}

function routeTable() {
  const used = [...plan.routeColumns.keys()].filter((index) => plan.routes.some((route) => route.cells[index]));
  const head = html(
    "tr",
    {},
    used.map((index) => html("th", { class: plan.routeColumns[index].kind }, plan.routeColumns[index].name)),
  );
  const row = (route) =>
    html(
      "tr",
      { style: coloured(route) },
      used.map((index) => figureCell(plan.routeColumns[index], route.cells[index])),
    );
  return html("table", { class: "routes" }, html("thead", {}, head), html("tbody", {}, plan.routes.map(row)));
}

function overview() {
  const unserved = plan.unserved.length > 0 && [
    heading(`Not served (${plan.unserved.length})`),
    stopTable(plan.unserved, {}).parent,
  ];
  return html(
    "section",
    { class: "overview" },
    html("div", {}, html("h1", {}, plan.name), note(joined(plan.date, plan.notice))),
    summary(),
    printedMap(null, MAP_HEIGHTS.most),
    html("div", { class: "map-foot" }, mapKey(null), note(plan.map.note)),
    routeTable(),
    new Timeline(html("section", { class: "card unbroken" }), null).show(null, Infinity),
    unserved && html("section", { class: "card" }, unserved),
    [lateCard, changeCard].map((card) => card(html("section", { class: "card" }), null, Infinity)),
    html("section", { class: "card unbroken" }, proof()),
  );
}

/** A driver's sheet, as yet without its map. */
function sheet(route) {
  const stops = stopTable(route.stops, { owner: joined(route.name, plan.name, plan.date) }).parent;
  const notes = html("p", { class: "note small" }, classes(plan.notice, plan.map.credit));
  return html(
    "section",
    { class: "sheet", style: coloured(route) },
    html("h2", {}, route.name),
    html("p", {}, route.facts),
    notes,
    stops,
  );
}

/** Fills `paper` with one route's sheet, or with everything. */
function layOutPages(paper, route) {
  const routes = route ? [route] : plan.routes;
  const sheets = routes.map(sheet);
  replace(paper, sheets).classList.add("measured");
  const rooms = sheets.map((sheet) => PAPER.height - sheet.offsetHeight);
  paper.classList.remove("measured");
  sheets.forEach((sheet, index) => {
    // The map gives way so that the stops fit one page, unless they need a second anyway.
    const height = rooms[index] < MAP_HEIGHTS.least ? MAP_HEIGHTS.usual : Math.min(MAP_HEIGHTS.most, rooms[index]);
    sheet.querySelector("table").before(printedMap(routes[index], height));
  });
  if (!route) paper.prepend(overview());
}
