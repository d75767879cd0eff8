// The stops that a driver has ticked off. The browser keeps them, so that they outlast a reload.

/** Ticks lapse after this long without one, since tomorrow's route may be the same as today's. */
const TICKS_LAST_MS = 12 * 3600 * 1000;

/** All local files share one store, so a route is known by a hash (FNV-1a) of its stops and their times. */
function storageKey(route) {
  const text = JSON.stringify([plan.name, plan.date, route.name, route.stops.map((stop) => [stop.label, stop.start])]);
  let hash = 0x811c9dc5;
  for (const letter of text) hash = Math.imul(hash ^ letter.codePointAt(0), 0x01000193);
  return `tourcut-${hash >>> 0}`;
}

/** The numbers of a route's stops that are ticked off. At first they are those that were done when it was planned. */
function ticksOf(route) {
  if (route.ticks) return route.ticks;
  route.ticks = new Set(route.stops.filter((stop) => stop.number && stop.done).map((stop) => stop.number));
  try {
    const saved = JSON.parse(localStorage.getItem(storageKey(route)));
    if (saved && Date.now() - saved.time < TICKS_LAST_MS) route.ticks = new Set(saved.numbers);
  } catch {
    // A browser may refuse storage. Ticks then last while the page is open.
  }
  return route.ticks;
}

function setTick(stop, isTicked) {
  const ticks = ticksOf(stop.route);
  if (isTicked) ticks.add(stop.number);
  else ticks.delete(stop.number);
  try {
    localStorage.setItem(storageKey(stop.route), JSON.stringify({ time: Date.now(), numbers: [...ticks] }));
  } catch {
    // As above.
  }
}
