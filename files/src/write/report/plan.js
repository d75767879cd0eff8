// The plan. A stop is a row of a route, or an order that is not served, which has no route.

const plan = JSON.parse(byId("plan").textContent);

for (const route of plan.routes) {
  route.stops.forEach((stop, index) => Object.assign(stop, { route, previous: route.stops[index - 1] }));
}

const orders = [...plan.unserved, ...plan.routes.flatMap((route) => route.stops.filter((stop) => stop.number))];

const shipmentEnds = new Map(orders.filter((stop) => "partnerPlace" in stop).map((stop) => [stop.place, stop]));
for (const stop of shipmentEnds.values()) stop.partner = shipmentEnds.get(stop.partnerPlace);

const columnsOf = (stop) => (stop.route ? plan.stopColumns : plan.unservedColumns);
const isOrder = (stop) => "number" in stop || !stop.route;
const hasPlace = (stop) => "place" in stop;
const titleOf = (stop) => (stop.number ? `${stop.number}. ${stop.label}` : stop.label);
const SHIPMENT_SIGNS = { pickup: "▲", delivery: "▼" };

/** The cells of a stop that are filled and of one of these kinds, each with its column's name. */
function fields(stop, ...kinds) {
  return columnsOf(stop).flatMap(({ name, kind }, index) =>
    kinds.includes(kind) && stop.cells[index] ? [{ name, text: stop.cells[index] }] : [],
  );
}

const textOf = (stop, kind) =>
  fields(stop, kind)
    .map(({ text }) => text)
    .join(", ");

/** Who serves an order and when, such as "Ben, stop 20 at 13:21 · window 13:00–16:00". */
function whoAndWhen(stop) {
  const window = textOf(stop, "window");
  const who = stop.route ? stop.route.name + (stop.number ? `, stop ${stop.number}` : "") : "Not served";
  return joined(stop.time ? `${who} at ${stop.time}` : who, window && `window ${window}`);
}

/** An order's id, unless that is all the name it has. A bare number would read as part of the name. */
function idBesideLabel(stop) {
  const id = textOf(stop, "id");
  return isOrder(stop) && id !== stop.label ? id.replace(/^\d+$/, "#$&") : "";
}
