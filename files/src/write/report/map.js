// Draws the map. A spot is a stop that is in view, with its pixel.

/** Stops have their names beside them when no more than this many are in view, and each has so many square pixels. */
const NAMED = 70;
const NAME_AREA = 3500;
/** A picked route's stops have their numbers when no more than this many are in view. */
const NUMBERED = 160;
/** Stops have dots when no more than this many are in view. */
const DOTTED = 6000;
const RING = 15;

const dot = ([x, y]) => `M${xy(x, y)}h0`;
const cross = ([x, y]) => `M${xy(x - 4.5, y - 4.5)}l9 9m0-9l-9 9`;
const diamond = ([x, y]) => `M${xy(x, y - 13)}l13 13-13 13-13-13z`;
/** It points up if the size is positive, and otherwise down. */
const triangle = ([x, y], size) => `M${xy(x, y - 1.1 * size)}l${xy(size, 1.8 * size)}h${-2 * size}z`;

/** Whether a stop is where a vehicle stood at the time of planning, or where goods change vehicles. */
const isStanding = (stop) => hasPlace(stop) && (stop.kind === "position" || stop.kind === "transfer");

function spotsOf(camera, stops) {
  return stops.map((stop) => ({ stop, at: pixelOf(camera, stop) })).filter(({ at }) => inView(camera, at));
}

/** The routes' lines and dots, gathered by colour so that there are few elements. */
function routeLayers(camera, routes, spots) {
  const pens = new Map(routes.map((route) => [route.colour, { legs: "", lines: "", arrows: "", dots: "", pickups: "", deliveries: "" }]));
  const lines = routes.map((route) => ({ route, pieces: traceRoute(camera, route, routes.length, pens.get(route.colour)) }));
  const weight = Math.max(0.9, Math.min(2.4, 10 / (spots.length + 1) ** 0.26));
  for (const { stop, at } of spots.length <= DOTTED ? spots : []) {
    const pen = pens.get(stop.route.colour);
    if (stop.kind === "pickup") pen.pickups += triangle(at, 2.2 * weight);
    else if (stop.kind === "delivery") pen.deliveries += triangle(at, -2.2 * weight);
    else pen.dots += dot(at);
  }
  const layer = (kind, width, opacity) =>
    [...pens].map(([colour, pen]) => pen[kind] && svg("path", { class: kind, d: pen[kind], color: colour, "stroke-width": width, opacity }));
  // Legs meet at the depots, and would hide the rest if they were as strong.
  const faint = Math.max(0.1, Math.min(0.8, 1.5 / Math.sqrt(routes.length)));
  const widths = { lines: 1, arrows: 1, dots: 3, deliveries: 0.7, pickups: 0.7 };
  return { lines, layers: [layer("legs", 0.7 * weight, faint), Object.entries(widths).map(([kind, width]) => layer(kind, width * weight))] };
}

/** Rising numbers, such as "3–5, 9". */
function numberList(numbers) {
  const runs = [];
  for (const number of numbers) {
    if (runs.at(-1)?.[1] === number - 1) runs.at(-1)[1] = number;
    else runs.push([number, number]);
  }
  const parts = runs.map(([from, to]) => (from === to ? from : `${from}–${to}`));
  return parts.slice(0, 4).join(", ") + (parts.length > 4 ? "…" : "");
}

const discText = (stops) => numberList(stops.map((stop) => stop.number));
const discHalf = (stops) => Math.max(9, 2.9 * discText(stops).length + 4);

/** Gathers spots into groups whose discs don't overlap. */
function discGroups(spots) {
  const groups = [];
  const overlap = (a, b) => Math.abs(a.at[1] - b.at[1]) < 15 && Math.abs(a.at[0] - b.at[0]) < discHalf(a.stops) + discHalf(b.stops) - 4;
  for (const { stop, at } of spots) {
    let group = { stops: [stop], at };
    for (let index; (index = groups.findIndex((other) => overlap(other, group))) >= 0; ) {
      const [other] = groups.splice(index, 1);
      const stops = [...other.stops, ...group.stops].sort((a, b) => a.number - b.number);
      group = { stops, at: between(other.at, group.at, group.stops.length / stops.length) };
    }
    groups.push(group);
  }
  return groups;
}

function disc({ stops, at: [x, y] }, labels) {
  const [half, has] = [discHalf(stops), (kind) => stops.some((stop) => stop.kind === kind)];
  labels.take([x, y], half, has("pickup") || has("delivery") ? 15 : 9);
  return svg(
    "g",
    { class: classes("disc", stops.every((stop) => stop.kind === "pickup") && "hollow"), color: stops[0].route.colour },
    has("pickup") && svg("path", { class: "point", d: triangle([x, y - 10], 5) }),
    has("delivery") && svg("path", { class: "point", d: triangle([x, y + 10], -5) }),
    svg("rect", { x: x - half, y: y - 9, width: 2 * half, height: 18, rx: 9 }),
    svg("text", { x, y: y + 3.7 }, discText(stops)),
  );
}

/** The stops' numbers. The `marked` stops have discs of their own, which no other may touch. */
function discs(spots, marked, labels) {
  const own = spots.filter(({ stop }) => marked.includes(stop)).map(({ stop, at }) => ({ stops: [stop], at }));
  const isClear = (group) => own.every(({ at }) => Math.abs(at[0] - group.at[0]) > RING + discHalf(group.stops) - 3 || Math.abs(at[1] - group.at[1]) > RING + 6);
  const others = discGroups(spots.filter(({ stop }) => !marked.includes(stop))).filter(isClear);
  return [...others, ...own.reverse()].map((group) => disc(group, labels));
}

/** A ring around the marked stop, and a dashed line to a dashed ring around its partner. */
function rings(camera, marked) {
  const [own, other] = marked.map((stop) => pixelOf(camera, stop));
  const ring = (at, kind) => at && svg("circle", { class: kind, cx: at[0], cy: at[1], r: RING });
  const share = other && RING / apart(own, other);
  const tie = share < 0.5 && clipped(camera, between(own, other, share), between(own, other, 1 - share));
  return [tie && svg("path", { class: "ring partner", d: pathOf([tie]) }), ring(own, "ring"), ring(other, "ring partner")];
}

function scaleBar(camera) {
  const most = (110 / camera.scale) * plan.map.step;
  if (!(most > 0)) return null;
  const power = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].map((digit) => digit * power).find((length) => length <= most) ?? power;
  const y = camera.height - 12;
  return [
    svg("path", { class: "scale", d: `M12 ${y - 4}v4h${(110 * length) / most}v-4` }),
    svg("text", { class: "label", x: 17, y: y - 5 }, `${Number(length.toPrecision(1))} ${plan.map.unit}`),
  ];
}

/**
 * Draws one route, or all of them, into an `<svg>`, and marks one stop. Labels keep clear of the `covered` boxes. Returns
 * the `spots` and `lines` that were drawn.
 */
function drawMap(element, camera, route, stop = null, covered = []) {
  const routes = route ? [route] : plan.routes;
  const marked = [stop, stop?.partner].filter((stop) => stop && hasPlace(stop));
  const served = spotsOf(camera, routes.flatMap((route) => route.stops.filter((stop) => stop.number)));
  const unserved = spotsOf(camera, route ? [] : plan.unserved);
  const isUsed = ({ place }) => !route || route.stops.some((stop) => stop.place === place);
  const depots = spotsOf(camera, plan.map.depots.map((label, place) => ({ label, place })).filter(isUsed));
  const { lines, layers } = routeLayers(camera, routes, served);

  // Every mark takes its room before any label does.
  const labels = new Labels(camera);
  const numbers = route && served.length <= NUMBERED && discs(served, marked, labels);
  labels.taken.push(...covered);
  const half = depots.length > NAMED ? 3.5 : 7;
  const squares = depots.map(({ at }) => svg("rect", { class: "depot", x: at[0] - half, y: at[1] - half, width: 2 * half, height: 2 * half }));
  const standing = spotsOf(camera, routes.flatMap((route) => route.stops.filter(isStanding)));
  const diamonds = standing.map(({ stop, at }) => svg("path", { class: "standing", d: diamond(at), color: stop.route.colour }));
  const crosses = unserved.map(({ at }) => cross(at)).join("");
  const hasRoom = served.length + unserved.length <= Math.min(NAMED, (camera.width * camera.height) / NAME_AREA);
  const named = hasRoom ? [...unserved, ...served] : unserved.length <= 12 ? unserved : [];
  const ringed = spotsOf(camera, marked);
  for (const [spots, size] of [[depots, half], [standing, 12], [unserved, 7], [named, 3], [ringed, RING + 1]]) {
    spots.slice(0, DOTTED).forEach(({ at }) => labels.take(at, size));
  }
  // Several orders of one customer have one label.
  const isFirst = (spot) => [...ringed, ...depots, ...named].find(({ stop, at }) => stop.label === spot.stop.label && apart(at, spot.at) < 3) === spot;
  const names = [
    ringed.map(({ stop, at }) => labels.beside(at, titleOf(stop), RING + 4, "marked")),
    depots.length <= NAMED && depots.filter(isFirst).map(({ stop, at }) => labels.beside(at, stop.label, 11, "depot")),
    named.filter(isFirst).map(({ stop, at }) => labels.beside(at, stop.label, route ? 12 : 8, "stop")),
  ];

  fill(element, { class: "map", viewBox: `0 0 ${camera.width} ${camera.height}` });
  const crossLayers = ["halo", "unserved"].map((kind) => svg("path", { class: kind, d: crosses }));
  replace(element, layers, squares, diamonds, numbers, rings(camera, marked), names.reverse(), crossLayers, scaleBar(camera));
  return { spots: [...unserved, ...served], lines };
}

/** What the marks mean, for those that the map of a route, or of all, has. */
function mapKey(route) {
  const sign = (mark, name) => html("span", {}, svg("svg", { class: "map", viewBox: "-8 -8 16 16" }, mark), name);
  return html(
    "div",
    { class: "key" },
    plan.map.depots.length > 0 && sign(svg("rect", { class: "depot", x: -6, y: -6, width: 12, height: 12 }), "Depot"),
    shipmentEnds.size > 0 && sign(svg("path", { class: "pickups", d: triangle([0, 1], 5) }), "Pickup"),
    shipmentEnds.size > 0 && sign(svg("path", { class: "deliveries", d: triangle([0, -1], -5) }), "Its delivery"),
    plan.routes.some((route) => route.stops.some(isStanding)) &&
      sign(svg("path", { class: "standing", d: diamond([0, 0]), transform: "scale(0.5)" }), "A vehicle stands here"),
    !route && plan.unserved.length > 0 && sign(svg("path", { class: "unserved", d: cross([0, 0]) }), "Not served"),
  );
}
