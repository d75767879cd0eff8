// Draws the map. A camera is the point at the centre and the pixels for each unit, for a given width and height.

const ALERT = "#b42318";
const INK = "#1f2933";
/** Stops have their names beside them when no more than this many are in view. */
const NAMED = 70;
/** A picked route's stops have their numbers when no more than this many are in view. */
const NUMBERED = 160;
/** Stops have dots when no more than this many are in view. */
const DOTTED = 6000;

const FONT = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");

const pointOf = (node) => [plan.map.points[2 * node], plan.map.points[2 * node + 1]];
const placed = (route) => route.visits.filter((visit) => visit.node !== null);

/** The camera that shows a route whole, or else everything. */
function fitted(route, width, height) {
  const nodes = route ? placed(route).map((visit) => visit.node) : Array(plan.map.points.length / 2).keys();
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const node of nodes) {
    const [x, y] = pointOf(node);
    [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), Math.max(bottom, y)];
  }
  if (left > right) [left, right, top, bottom] = [0, 0, 0, 0];
  const room = (side, margin) => Math.max(side - margin, 40);
  const scale = Math.min(room(width, 100) / Math.max(right - left, 50), room(height, 70) / Math.max(bottom - top, 50));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale, width, height };
}

function project(camera, node) {
  const [x, y] = pointOf(node);
  return [camera.width / 2 + (x - camera.x) * camera.scale, camera.height / 2 + (y - camera.y) * camera.scale];
}

const inView = (camera, [x, y]) => x > -10 && y > -10 && x < camera.width + 10 && y < camera.height + 10;
const xy = (x, y) => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;

/** The part of a leg that is in view, or null. */
function clipped(camera, from, to) {
  let [low, high] = [0, 1];
  for (const [axis, size] of [[0, camera.width], [1, camera.height]]) {
    const step = to[axis] - from[axis] || 1e-9;
    const [a, b] = [(-10 - from[axis]) / step, (size + 10 - from[axis]) / step];
    [low, high] = [Math.max(low, Math.min(a, b)), Math.min(high, Math.max(a, b))];
  }
  const at = (share) => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  return low <= high ? [at(low), at(high)] : null;
}

function arrowhead([x0, y0], [x1, y1], size) {
  const length = Math.hypot(x1 - x0, y1 - y0);
  const [dx, dy] = [((x1 - x0) / length) * size, ((y1 - y0) / length) * size];
  const [x, y] = [(x0 + x1 + dx) / 2, (y0 + y1 + dy) / 2];
  return `M${xy(x - dx - 0.6 * dy, y - dy + 0.6 * dx)}L${xy(x, y)} ${xy(x - dx + 0.6 * dy, y - dy - 0.6 * dx)}`;
}

/** Path data for the routes, gathered by colour so that there are few elements, and the stops that are in view. */
function trace(camera, routes) {
  const [pens, stops] = [new Map(), []];
  const spacing = routes.length === 1 ? 30 : 110;
  for (const route of routes) {
    if (!pens.has(route.colour)) pens.set(route.colour, { legs: "", lines: "", arrows: "", dots: "" });
    const pen = pens.get(route.colour);
    let [last, from, sinceArrow] = [null, null, spacing];
    for (const visit of placed(route)) {
      const to = project(camera, visit.node);
      if (visit.number && inView(camera, to)) {
        stops.push({ visit, at: to });
        pen.dots += `M${xy(...to)}h0`;
      }
      const part = last && clipped(camera, from, to);
      if (part) {
        const isLeg = !(last.number && visit.number);
        const length = Math.hypot(part[1][0] - part[0][0], part[1][1] - part[0][1]);
        pen[isLeg ? "legs" : "lines"] += `M${xy(...part[0])}L${xy(...part[1])}`;
        sinceArrow += length;
        if (length > 30 && sinceArrow >= spacing && (!isLeg || routes.length <= 12)) {
          pen.arrows += arrowhead(...part, 6.5);
          sinceArrow = 0;
        }
      }
      [last, from] = [visit, to];
    }
  }
  return { pens, stops };
}

/** Places labels so that none covers another, or a mark. */
class Labels {
  constructor(camera) {
    Object.assign(this, { camera, taken: [] });
  }

  take([x, y], halfWidth, halfHeight) {
    this.taken.push([x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight]);
  }

  isFree([x, y], halfWidth, halfHeight) {
    const apart = (box) => x + halfWidth < box[0] || y + halfHeight < box[1] || x - halfWidth > box[2] || y - halfHeight > box[3];
    return this.taken.every(apart);
  }

  /** A label beside a point, or null if there is no room. A depot's label is always made. */
  beside([x, y], name, gap, isDepot) {
    const letters = [...name];
    const text = letters.length > 26 ? `${letters.slice(0, 25).join("")}…` : name;
    ruler.font = `${isDepot ? "bold 13px" : "11px"} ${FONT}`;
    const half = ruler.measureText(text).width / 2;
    const places = [[x + gap + half, y], [x - gap - half, y], [x, y - gap - 7], [x, y + gap + 7]];
    const whole = places.filter(([middle]) => middle > half && middle + half < this.camera.width);
    const at = whole.find((place) => this.isFree(place, half, 6)) ?? (isDepot ? (whole[0] ?? places[0]) : null);
    if (!at) return null;
    this.take(at, half, 7);
    return svg("text", { class: isDepot ? "label depot" : "label", x: at[0], y: at[1] + 4, "text-anchor": "middle" }, text);
  }
}

/** A numbered disc for each stop that has room. Stops in a row at one address share one, as in "3–5". */
function discs(stops, colour, labels) {
  const groups = [];
  for (const { visit, at } of stops) {
    const last = groups.at(-1);
    if (last && last.to + 1 === visit.number && Math.hypot(last.at[0] - at[0], last.at[1] - at[1]) < 9) last.to++;
    else groups.push({ from: visit.number, to: visit.number, at });
  }
  return groups.flatMap(({ from, to, at }) => {
    const text = from === to ? `${from}` : `${from}–${to}`;
    const half = Math.max(9, 3.2 * text.length + 3);
    if (!labels.isFree(at, half - 4, 5)) return [];
    labels.take(at, half, 9);
    const box = { x: at[0] - half, y: at[1] - 9, width: 2 * half, height: 18, rx: 9, fill: colour, stroke: "#fff" };
    return [svg("rect", box), svg("text", { class: "number", x: at[0], y: at[1] + 3.7 }, text)];
  });
}

function scaleBar(camera) {
  const most = (110 / camera.scale) * plan.map.step;
  if (!(most > 0)) return [];
  const power = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].map((digit) => digit * power).find((length) => length <= most) ?? power;
  const y = camera.height - 12;
  return [
    svg("path", { d: `M12 ${y - 4}v4h${(110 * length) / most}v-4`, stroke: INK }),
    svg("text", { class: "label scale", x: 17, y: y - 5 }, `${Number(length.toPrecision(1))} ${plan.map.unit}`),
  ];
}

/** Draws one route, or all of them, into an `<svg>`, with a ring around the stop that is `marked`. */
function drawMap(element, camera, picked, marked) {
  const routes = picked ? [picked] : plan.routes;
  const { pens, stops } = trace(camera, routes);
  const weight = Math.max(0.9, Math.min(2.4, 10 / (stops.length + 1) ** 0.26));
  const stroke = (kind, width, more = {}) =>
    [...pens].map(([colour, pen]) => svg("path", { class: kind, d: pen[kind], stroke: colour, "stroke-width": width, ...more }));
  // Legs meet at the depots, and would hide the rest if they were as strong.
  const faint = Math.max(0.1, Math.min(0.8, 1.5 / Math.sqrt(routes.length)));
  const parts = [stroke("legs", 0.7 * weight, { opacity: faint }), stroke("lines", weight), stroke("arrows", weight)];
  if (stops.length <= DOTTED) parts.push(stroke("dots", 3 * weight));

  const labels = new Labels(camera);
  if (picked && stops.length <= NUMBERED) parts.push(discs(stops, picked.colour, labels));
  const spots = (items) => items.map((visit) => ({ visit, at: project(camera, visit.node) })).filter(({ at }) => inView(camera, at));
  const unserved = picked ? [] : spots(plan.unserved.orders);
  const crosses = unserved.map(({ at: [x, y] }) => `M${xy(x - 4.5, y - 4.5)}l9 9m0-9l-9 9`).join("");
  parts.push(svg("path", { d: crosses, stroke: "#fff", "stroke-width": 5.5 }));
  parts.push(svg("path", { class: "unserved", d: crosses, stroke: ALERT, "stroke-width": 2.5 }));

  const isUsed = ({ node }) => !picked || picked.visits.some((visit) => visit.node === node);
  const depots = spots(plan.map.depots.map((label, node) => ({ label, node })).filter(isUsed));
  const half = depots.length > NAMED ? 3.5 : 7;
  for (const { at } of depots) {
    parts.push(svg("rect", { x: at[0] - half, y: at[1] - half, width: 2 * half, height: 2 * half, fill: INK, stroke: "#fff" }));
    labels.take(at, half, half);
  }
  if (depots.length <= NAMED) parts.push(depots.map(({ visit, at }) => labels.beside(at, visit.label, 11, true)));
  const named = stops.length + unserved.length <= NAMED ? [...unserved, ...stops] : unserved.length <= 12 ? unserved : [];
  for (const { at } of named) labels.take(at, 3, 3);
  parts.push(named.map(({ visit, at }) => labels.beside(at, visit.label, picked ? 12 : 8, false)));

  if (marked && marked.node !== null) {
    const [cx, cy] = project(camera, marked.node);
    parts.push(svg("circle", { cx, cy, r: 15, fill: "none", stroke: INK, "stroke-width": 2.5 }));
  }
  parts.push(scaleBar(camera));
  return replace(fill(element, { class: "map", viewBox: `0 0 ${camera.width} ${camera.height}` }, []), ...parts);
}
