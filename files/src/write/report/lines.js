// The map's marks and the routes' lines, as path data.

/** A bend in a road is skipped within this many pixels of the last. */
const LEAST_BEND = 1.5;
const ARROW = 6.5;

const xy = (x, y) => `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;

const dot = ([x, y]) => `M${xy(x, y)}h0`;
const cross = ([x, y]) => `M${xy(x - 4.5, y - 4.5)}l9 9m0-9l-9 9`;
const diamond = ([x, y]) => `M${xy(x, y - 13)}l13 13-13 13-13-13z`;
/** It points up if the size is positive, and otherwise down. */
const triangle = ([x, y], size) => `M${xy(x, y - 1.1 * size)}l${xy(size, 1.8 * size)}h${-2 * size}z`;

/** The straight pieces that are in view, of the leg from a pixel to a stop. */
function piecesOf(camera, from, stop) {
  const [way, pieces] = [wayTo(stop), []];
  way.forEach((point, index) => {
    const to = project(camera, point);
    if (index < way.length - 1 && apart(from, to) < LEAST_BEND) return;
    pieces.push(clipped(camera, from, to));
    from = to;
  });
  return pieces.filter(Boolean);
}

function pathOf(pieces) {
  return pieces
    .map(
      ([from, to], index) =>
        `${index > 0 && apart(pieces[index - 1][1], from) < 0.01 ? "" : `M${xy(...from)}`}L${xy(...to)}`,
    )
    .join("");
}

/** An arrowhead halfway along a leg that is `length` long. */
function arrowhead(pieces, length) {
  let left = length / 2;
  const [from, to] = pieces.find((piece) => (left -= apart(...piece)) <= 0);
  const size = apart(from, to);
  const [x, y] = between(from, to, 1 + left / size);
  const [dx, dy] = [((to[0] - from[0]) / size) * ARROW, ((to[1] - from[1]) / size) * ARROW];
  return `M${xy(x - dx - 0.6 * dy, y - dy + 0.6 * dx)}L${xy(x, y)} ${xy(x - dx + 0.6 * dy, y - dy - 0.6 * dx)}`;
}

/** Adds a route's `lines`, its `legs` to and from depots, and its `arrows` to a pen. Returns the pieces in view. */
function traceRoute(camera, route, routeCount, pen) {
  const [stops, spacing] = [route.stops.filter(hasPlace), routeCount === 1 ? 30 : 110];
  let sinceArrow = spacing;
  return stops.slice(1).flatMap((stop, index) => {
    const pieces = piecesOf(camera, pixelOf(camera, stops[index]), stop);
    const length = pieces.reduce((sum, piece) => sum + apart(...piece), 0);
    const isDepotLeg = !(stops[index].number && stop.number);
    pen[isDepotLeg ? "legs" : "lines"] += pathOf(pieces);
    sinceArrow += length;
    if (length > 30 && sinceArrow >= spacing && (!isDepotLeg || routeCount <= 12)) {
      pen.arrows += arrowhead(pieces, length);
      sinceArrow = 0;
    }
    return pieces;
  });
}
