// A lane for each vehicle or, for one route, a lane for each stop against its windows.

/** Each kind of bar, from the back to the front, with its name, its top and its height in a lane 24 high. */
const BARS = {
  shift: ["Shift", 2, 20],
  window: ["Window", 3, 18],
  driving: ["Driving", 9, 6],
  waiting: ["Waiting", 9, 6],
  service: ["Service", 6, 12],
  reload: ["Reload", 6, 12],
  break: ["Break", 6, 12],
  late: ["Late", 5, 14],
};

/** The bars from the stop before to leaving this one, each as its kind, its start and its end. */
function barsOf(visit) {
  const work = visit.late ? "late" : visit.number ? "service" : visit.kind === "break" ? "break" : "reload";
  const bars = [["driving", visit.previous?.departure ?? visit.arrival, visit.arrival], ["waiting", visit.arrival, visit.start]];
  const shown = bars.filter(([, from, to]) => to > from);
  return visit.number || visit.late || visit.departure > visit.start ? [...shown, [work, visit.start, visit.departure]] : shown;
}

/** Windows as bars. An end that is null is open. */
const spansOf = (kind, windows) => windows.map(([from, to]) => [kind, from ?? -Infinity, to ?? Infinity]);

function drawTimeline(element, picked, onPick, first = BATCH) {
  const axis = plan.axis;
  element.hidden = !axis || plan.routes.length === 0;
  if (element.hidden) return;
  const x = (time) => Math.max(0, Math.min(1000, Math.round((1e5 * (time - axis.from)) / (axis.to - axis.from)) / 100));
  const grid = axis.ticks.map(([time]) => `M${x(time)} 0v24`).join("");

  function lane(route, name, bars, stopAt, kind = "") {
    const paths = {};
    for (const [bar, from, to] of bars) {
      paths[bar] = `${paths[bar] ?? ""}M${x(from)} ${BARS[bar][1]}H${x(to)}v${BARS[bar][2]}H${x(from)}z`;
    }
    const drawn = Object.keys(BARS).filter((bar) => paths[bar]).map((bar) => svg("path", { class: `bar-${bar}`, d: paths[bar] }));
    const chart = svg("svg", { viewBox: "0 0 1000 24", preserveAspectRatio: "none" }, svg("path", { class: "grid", d: grid }), drawn);
    function under(event) {
      const box = chart.getBoundingClientRect();
      return stopAt(axis.from + ((event.clientX - box.left) / box.width) * (axis.to - axis.from));
    }
    const events = {
      click: (event) => onPick(route, under(event)),
      pointermove: (event) => showTip(event, event.pointerType === "touch" ? null : under(event)),
      pointerleave: (event) => showTip(event, null),
    };
    return html("div", { class: `lane ${kind}`, style: coloured(route), ...events }, html("span", { class: "cut" }, name), chart);
  }

  const wholeDay = (route) => [...spansOf("shift", route.shift), ...route.visits.flatMap(barsOf)];
  const stopOf = (route) => (time) => (time < route.visits[0]?.arrival ? null : route.visits.find((visit) => visit.departure >= time));
  const routeLane = (route, kind) => lane(route, route.name, wholeDay(route), stopOf(route), kind);
  const stopLane = (visit) =>
    lane(picked, visit.number ? `${visit.number}. ${visit.label}` : visit.label, [...spansOf("window", visit.windows), ...barsOf(visit)], () => visit);

  const lanes = html("div", {}, picked && routeLane(picked, "total"));
  const more = picked
    ? inBatches(lanes, picked.visits.filter((visit) => barsOf(visit).length > 0), stopLane, first)
    : inBatches(lanes, plan.routes, routeLane, first);
  const swatch = (bar) => svg("svg", { viewBox: "0 0 16 10" }, svg("rect", { class: `bar-${bar}`, width: 16, height: 10 }));
  const key = Object.keys(BARS).filter((bar) => lanes.querySelector(`.bar-${bar}`)).map((bar) => html("span", {}, swatch(bar), BARS[bar][0]));
  const ticks = axis.ticks.map(([time, label]) => html("span", { style: `left:${x(time) / 10}%` }, label));
  const hint = !picked && plan.routes.some((route) => route.visits.some((visit) => visit.windows.length > 0));
  replace(
    element,
    heading(
      picked ? `Timeline of ${picked.name}` : "Timeline",
      hint ? html("span", { class: "note hint" }, "Pick a route to see each stop against its window") : null,
      html("div", { class: "key", style: coloured(picked ?? plan.routes[0]) }, key),
    ),
    html("div", { class: "lanes" }, html("div", { class: "lane axis" }, html("span", {}), html("div", { class: "ticks" }, ticks)), lanes, more),
  );
}
