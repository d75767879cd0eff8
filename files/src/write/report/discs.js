// The numbers of a route's stops on a map. A spot is a stop that is in view, with its pixel.

/** The radius of the ring around a marked stop. */
const RING = 15;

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
  const overlap = (a, b) =>
    Math.abs(a.at[1] - b.at[1]) < 15 && Math.abs(a.at[0] - b.at[0]) < discHalf(a.stops) + discHalf(b.stops) - 4;
  for (const { stop, at } of spots) {
    let group = { stops: [stop], at };
    for (let index; (index = groups.findIndex((other) => overlap(other, group))) >= 0;) {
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
  const isClear = (group) =>
    own.every(
      ({ at }) =>
        Math.abs(at[0] - group.at[0]) > RING + discHalf(group.stops) - 3 || Math.abs(at[1] - group.at[1]) > RING + 6,
    );
  const others = discGroups(spots.filter(({ stop }) => !marked.includes(stop))).filter(isClear);
  return [...others, ...own.reverse()].map((group) => disc(group, labels));
}
