// Where things fall on a map. A camera is the point at the centre and the pixels for each unit, at a given size.

const pointOf = (place) => [plan.map.points[2 * place], plan.map.points[2 * place + 1]];
const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const between = (from, to, share) => [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];

/** The points that the road passes on the way to a stop, and the stop's own. */
const wayTo = (stop) => [...(stop.bends ?? []), pointOf(stop.place)];

/** The camera that shows a route whole, or else everything. */
function fitted(route, width, height) {
  const ways = (route ? [route] : plan.routes).flatMap((route) => route.stops.filter(hasPlace).flatMap(wayTo));
  const others = route ? [] : [...plan.map.depots.keys(), ...plan.unserved.map((stop) => stop.place)].map(pointOf);
  const points = ways.concat(others);
  const ends = (axis) =>
    [Math.min, Math.max].map((end) => points.reduce((most, point) => end(most, point[axis]), points[0]?.[axis] ?? 0));
  const [[left, right], [top, bottom]] = [ends(0), ends(1)];
  const room = (side, margin) => Math.max(side - margin, 40);
  const scale = Math.min(room(width, 130) / Math.max(right - left, 50), room(height, 70) / Math.max(bottom - top, 50));
  return { x: (left + right) / 2, y: (top + bottom) / 2, scale, width, height };
}

function project(camera, [x, y]) {
  return [camera.width / 2 + (x - camera.x) * camera.scale, camera.height / 2 + (y - camera.y) * camera.scale];
}

const pixelOf = (camera, stop) => project(camera, pointOf(stop.place));
const inView = (camera, [x, y], margin = -10) =>
  x > margin && y > margin && x < camera.width - margin && y < camera.height - margin;

/** The part of a line that is in view, or null. */
function clipped(camera, from, to) {
  let [low, high] = [0, 1];
  for (const [axis, size] of [
    [0, camera.width],
    [1, camera.height],
  ]) {
    const step = to[axis] - from[axis] || 1e-9;
    const [a, b] = [(-10 - from[axis]) / step, (size + 10 - from[axis]) / step];
    [low, high] = [Math.max(low, Math.min(a, b)), Math.min(high, Math.max(a, b))];
  }
  return low <= high ? [between(from, to, low), between(from, to, high)] : null;
}

function distanceToLine(point, [from, to]) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const share = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy || 1);
  return apart(point, between(from, to, Math.max(0, Math.min(1, share))));
}
