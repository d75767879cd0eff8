// Draws the map.

/** Stops have their names beside them when no more than this many are in view, and each has so many square pixels. */
const NAMED = 70;
const NAME_AREA = 3500;
/** A picked route's stops have their numbers when no more than this many are in view. */
const NUMBERED = 160;
/** Stops have dots when no more than this many are in view. */
const DOTTED = 6000;

/** Whether a stop is where a vehicle stood at the time of planning, or where goods change vehicles. */
const isStanding = (stop) => hasPlace(stop) && (stop.kind === "position" || stop.kind === "transfer");

function spotsOf(camera, stops) {
  return stops.map((stop) => ({ stop, at: pixelOf(camera, stop) })).filter(({ at }) => inView(camera, at));
}

/** The routes' lines and dots, gathered by colour so that there are few elements. */
function routeLayers(camera, routes, spots) {
  const pens = new Map(
    routes.map((route) => [route.colour, { legs: "", lines: "", arrows: "", dots: "", pickups: "", deliveries: "" }]),
  );
  const lines = routes.map((route) => ({
    route,
    pieces: traceRoute(camera, route, routes.length, pens.get(route.colour)),
  }));
  const weight = Math.max(0.9, Math.min(2.4, 10 / (spots.length + 1) ** 0.26));
  for (const { stop, at } of spots.length <= DOTTED ? spots : []) {
    const pen = pens.get(stop.route.colour);
    if (stop.kind === "pickup") pen.pickups += triangle(at, 2.2 * weight);
    else if (stop.kind === "delivery") pen.deliveries += triangle(at, -2.2 * weight);
    else pen.dots += dot(at);
  }
  const layer = (kind, width, opacity) =>
    [...pens].map(
      ([colour, pen]) =>
        pen[kind] && svg("path", { class: kind, d: pen[kind], color: colour, "stroke-width": width, opacity }),
    );
  // Legs meet at the depots, and would hide the rest if they were as strong.
  const faint = Math.max(0.1, Math.min(0.8, 1.5 / Math.sqrt(routes.length)));
  const widths = { lines: 1, arrows: 1, dots: 3, deliveries: 0.7, pickups: 0.7 };
  return {
    lines,
    layers: [
      layer("legs", 0.7 * weight, faint),
      Object.entries(widths).map(([kind, width]) => layer(kind, width * weight)),
    ],
  };
}

/** A ring around the marked stop, and a dashed line to a dashed ring around its partner. */
function rings(camera, marked) {
  const [own, other] = marked.map((stop) => pixelOf(camera, stop));
  const ring = (at, kind) => at && svg("circle", { class: kind, cx: at[0], cy: at[1], r: RING });
  const share = other && RING / apart(own, other);
  const tie = share < 0.5 && clipped(camera, between(own, other, share), between(own, other, 1 - share));
  return [
    tie && svg("path", { class: "ring partner", d: pathOf([tie]) }),
    ring(own, "ring"),
    ring(other, "ring partner"),
  ];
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
 * Draws one route, or all of them, into an `<svg>`, and marks one stop. Labels keep clear of the `covered` boxes.
 * Returns the `spots` and `lines` that were drawn.
 */
function drawMap(element, camera, route, stop = null, covered = []) {
  const routes = route ? [route] : plan.routes;
  const marked = [stop, stop?.partner].filter((stop) => stop && hasPlace(stop));
  const served = spotsOf(
    camera,
    routes.flatMap((route) => route.stops.filter((stop) => stop.number)),
  );
  const unserved = spotsOf(camera, route ? [] : plan.unserved);
  const isUsed = ({ place }) => !route || route.stops.some((stop) => stop.place === place);
  const depots = spotsOf(camera, plan.map.depots.map((label, place) => ({ label, place })).filter(isUsed));
  const { lines, layers } = routeLayers(camera, routes, served);

  // Every mark takes its room before any label does.
  const labels = new Labels(camera);
  const numbers = route && served.length <= NUMBERED && discs(served, marked, labels);
  labels.taken.push(...covered);
  const half = depots.length > NAMED ? 3.5 : 7;
  const squares = depots.map(({ at }) =>
    svg("rect", { class: "depot", x: at[0] - half, y: at[1] - half, width: 2 * half, height: 2 * half }),
  );
  const standing = spotsOf(
    camera,
    routes.flatMap((route) => route.stops.filter(isStanding)),
  );
  const diamonds = standing.map(({ stop, at }) =>
    svg("path", { class: "standing", d: diamond(at), color: stop.route.colour }),
  );
  const crosses = unserved.map(({ at }) => cross(at)).join("");
  const hasRoom = served.length + unserved.length <= Math.min(NAMED, (camera.width * camera.height) / NAME_AREA);
  const named = hasRoom ? [...unserved, ...served] : unserved.length <= 12 ? unserved : [];
  const ringed = spotsOf(camera, marked);
  for (const [spots, size] of [
    [depots, half],
    [standing, 12],
    [unserved, 7],
    [named, 3],
    [ringed, RING + 1],
  ]) {
    spots.slice(0, DOTTED).forEach(({ at }) => labels.take(at, size));
  }
  // Several orders of one customer have one label.
  const isFirst = (spot) =>
    [...ringed, ...depots, ...named].find(
      ({ stop, at }) => stop.label === spot.stop.label && apart(at, spot.at) < 3,
    ) === spot;
  const names = [
    ringed.map(({ stop, at }) => labels.beside(at, titleOf(stop), RING + 4, "marked")),
    depots.length <= NAMED && depots.filter(isFirst).map(({ stop, at }) => labels.beside(at, stop.label, 11, "depot")),
    named.filter(isFirst).map(({ stop, at }) => labels.beside(at, stop.label, route ? 12 : 8, "stop")),
  ];

  fill(element, { class: "map", viewBox: `0 0 ${camera.width} ${camera.height}` });
  const crossLayers = ["halo", "unserved"].map((kind) => svg("path", { class: kind, d: crosses }));
  replace(
    element,
    layers,
    squares,
    diamonds,
    numbers,
    rings(camera, marked),
    names.reverse(),
    crossLayers,
    scaleBar(camera),
  );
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
