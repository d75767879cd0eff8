// A lane for each vehicle or, for one route, a lane for each stop against its windows.
// A bar is its kind, its start and its end.

/** Each kind of bar, from the back to the front, with its name, its top and its height in a lane 24 high. */
const BARS = {
  shift: ["Shift", 2, 20],
  window: ["Window", 3, 18],
  traffic: ["Traffic", 0, 24],
  aboard: ["On board", 19, 3],
  driving: ["Driving", 9, 6],
  waiting: ["Waiting", 9, 6],
  service: ["Service", 6, 12],
  pickup: ["Pickup", 2, 13],
  delivery: ["Delivery", 9, 13],
  reload: ["Reload", 6, 12],
  transfer: ["Handover", 4, 16],
  position: ["Position", 4, 16],
  delay: ["Delay", 4, 16],
  break: ["Break", 6, 12],
  rest: ["Rest", 6, 12],
  late: ["Late", 5, 14],
};
/** A lane is this many units long. A bar that goes on past its end has a point of `POINT` units there. */
const LANE = 1000;
const POINT = 16;

/** The bars from the stop before to leaving this one. */
function barsOf(stop) {
  const work = stop.late ? "late" : stop.kind in BARS ? stop.kind : stop.number ? "service" : "reload";
  const bars = [
    ["driving", stop.previous?.departure ?? stop.arrival, stop.arrival],
    ["waiting", stop.arrival, stop.start],
  ];
  const shown = bars.filter(([, from, to]) => to > from);
  return stop.number || stop.late || stop.kind in BARS || stop.departure > stop.start
    ? [...shown, [work, stop.start, stop.departure]]
    : shown;
}

/** Windows as bars. An end that is null is open. */
const spansOf = (kind, windows = []) => windows.map(([from, to]) => [kind, from ?? -Infinity, to ?? Infinity]);

const dayBars = (route) => [...spansOf("shift", route.shift), ...route.stops.flatMap(barsOf)];

function stopBars(stop) {
  const aboard = "boarded" in stop ? [["aboard", stop.boarded, stop.start]] : [];
  return [...spansOf("window", stop.windows), ...aboard, ...barsOf(stop)];
}

function laneX(time) {
  const { from, to } = plan.axis;
  return Math.max(0, Math.min(LANE, Math.round((100 * LANE * (time - from)) / (to - from)) / 100));
}

/** A square end would say that a window closes where the axis does, so one that goes on ends in a point. */
function barPath([kind, from, to]) {
  if (!isOnAxis(from, to)) return "";
  const [, top, height] = BARS[kind];
  const end = (goesOn, way) =>
    goesOn ? `l${way * POINT} ${(way * height) / 2} ${-way * POINT} ${(way * height) / 2}` : `v${way * height}`;
  const [left, right] = [end(from < plan.axis.from, -1), end(to > plan.axis.to, 1)];
  return `M${laneX(from)} ${top}H${laneX(to)}${right}H${laneX(from)}${left}z`;
}

const isOnAxis = (from, to) => to >= plan.axis.from && from <= plan.axis.to;
const trafficBars = spansOf(
  "traffic",
  plan.periods.map(([hours]) => hours),
);

function laneChart(bars) {
  const paths = {};
  for (const bar of [...trafficBars, ...bars]) paths[bar[0]] = (paths[bar[0]] ?? "") + barPath(bar);
  const grid = plan.axis.ticks.map(([time]) => `M${laneX(time)} 0v24`).join("");
  const drawn = Object.keys(BARS).map((kind) => paths[kind] && svg("path", { class: `bar-${kind}`, d: paths[kind] }));
  const now =
    plan.now !== null && isOnAxis(plan.now, plan.now) && svg("path", { class: "now", d: `M${laneX(plan.now)} 0v24` });
  return svg(
    "svg",
    { viewBox: `0 0 ${LANE} 24`, preserveAspectRatio: "none" },
    svg("path", { class: "grid", d: grid }),
    drawn,
    now,
  );
}

/** The times above the lanes, and under them the time of planning and each slow period's pace. */
function axisLane() {
  const label = (x, text, kind) => html("span", { class: kind, style: `left:${(100 * x) / LANE}%` }, text);
  const pace = ([, from, to], index) =>
    isOnAxis(from, to) && label((laneX(from) + laneX(to)) / 2, plan.periods[index][1], "pace");
  const events = [
    ...trafficBars.map(pace),
    plan.now !== null && isOnAxis(plan.now, plan.now) && label(laneX(plan.now), "Now", "now"),
  ].filter(Boolean);
  const ticks = html(
    "div",
    { class: "ticks" },
    plan.axis.ticks.map(([time, text]) => label(laneX(time), text)),
  );
  return html(
    "div",
    { class: "lane axis" },
    html("span", {}),
    html("div", {}, ticks, events.length > 0 && html("div", { class: "events" }, events)),
  );
}

class Timeline {
  /** `onPick` gets the route and the stop that were clicked. */
  constructor(element, onPick) {
    Object.assign(this, { element, onPick, list: null });
    element.hidden = !plan.axis;
  }

  /** `stopAt` gives the stop for a time. */
  lane(route, name, hours, bars, stopAt) {
    const chart = laneChart(bars);
    function under(event) {
      const { left, width } = chart.getBoundingClientRect();
      return stopAt(plan.axis.from + ((event.clientX - left) / width) * (plan.axis.to - plan.axis.from));
    }
    const events = {
      click: (event) => this.onPick(route, under(event) ?? null),
      pointermove: (event) => showTip(event, { route, stop: under(event) }),
      pointerleave: hideTip,
    };
    const label = html(
      "div",
      { class: "lane-name" },
      html("span", { class: "cut" }, name),
      html("span", { class: "note cut" }, hours),
    );
    return html("div", { class: "lane", role: "button", style: coloured(route), ...events }, label, chart);
  }

  routeLane(route) {
    const stopAt = (time) =>
      time < route.stops[0]?.arrival ? null : route.stops.find((stop) => stop.departure >= time);
    return this.lane(route, route.name, route.hours, dayBars(route), stopAt);
  }

  stopLane(stop) {
    return this.lane(
      stop.route,
      classes(SHIPMENT_SIGNS[stop.kind], titleOf(stop)),
      textOf(stop, "window"),
      stopBars(stop),
      () => stop,
    );
  }

  show(route, first = BATCH) {
    if (!plan.axis) return this.element;
    const lanes = html("div", {});
    this.list = route
      ? new List(
          lanes,
          route.stops.filter((stop) => barsOf(stop).length > 0),
          (stop) => this.stopLane(stop),
          first,
        )
      : new List(lanes, plan.routes, (route) => this.routeLane(route), first);
    const day = route && html("div", { class: "whole-day" }, this.routeLane(route));
    this.pane = html("div", { class: "pane" }, axisLane(), day, this.list.earlier, lanes, this.list.later);
    const swatch = (kind) =>
      svg("svg", { viewBox: "0 0 16 10" }, svg("rect", { class: `bar-${kind}`, width: 16, height: 10 }));
    const key = Object.keys(BARS).map(
      (kind) => this.pane.querySelector(`.bar-${kind}`) && html("span", {}, swatch(kind), BARS[kind][0]),
    );
    const hasWindows = orders.some((stop) => stop.windows);
    const head = heading(
      route ? `Timeline of ${route.name}` : "Timeline",
      !route && hasWindows && html("span", { class: "note hint" }, "Pick a route to see each stop against its window"),
      html("div", { class: "key", style: coloured(route ?? plan.routes[0]) }, key),
    );
    return replace(this.element, head, this.pane);
  }

  mark(stop) {
    const lane = this.list?.mark(stop);
    if (lane) scrollWithin(this.pane, lane);
  }
}
