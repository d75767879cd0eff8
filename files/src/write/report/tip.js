// What the mouse points at, in a box beside it.

const TIP_LINES = 12;
const TIP_LETTERS = 200;

function tipLines(stop) {
  const lines = columnsOf(stop).flatMap(({ name }, index) =>
    stop.cells[index] ? [`${name}: ${shortened(stop.cells[index], TIP_LETTERS)}`] : [],
  );
  const rest = lines.length - TIP_LINES;
  return rest > 1 ? [...lines.slice(0, TIP_LINES), `… and ${rest} more in its row`] : lines;
}

function hideTip() {
  byId("tip").hidden = true;
}

/** Describes a stop, or else a route. With neither, or for a finger, which would cover it, there is no tip. */
function showTip(event, { route, stop }) {
  if (!(route || stop) || event.pointerType === "touch") return hideTip();
  const lines = stop ? tipLines(stop) : [route.facts];
  const tip = replace(
    byId("tip"),
    html("b", {}, route?.name ?? "Not served"),
    lines.map((line) => html("div", {}, line)),
  );
  tip.hidden = false;
  const place = (at, size, room) => `${Math.max(4, at + size + 18 > room ? at - size - 14 : at + 14)}px`;
  tip.style.left = place(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = place(event.clientY, tip.offsetHeight, innerHeight);
}
