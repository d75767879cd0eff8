// The map on the screen, moved by the mouse, two fingers and keys. One finger scrolls the page.

/** A press that moves less than this many pixels is a click. */
const CLICK = 6;

class Viewport {
  /** `onPick` gets the route and the stop that were clicked. A line has no stop, and an unserved order no route. */
  constructor(element, onPick) {
    Object.assign(this, { element, onPick, route: null, stop: null, pointers: new Map(), moved: 0, frame: 0 });
    const claimTwoFingers = (event) => event.targetTouches.length > 1 && event.cancelable && event.preventDefault();
    element.addEventListener("touchstart", claimTwoFingers, { passive: false });
    element.addEventListener("touchmove", claimTwoFingers, { passive: false });
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    fill(element, {
      pointerdown: (event) => this.press(event),
      pointermove: (event) => this.move(event),
      pointerup: (event) => this.release(event),
      pointercancel: (event) => this.pointers.delete(event.pointerId),
      pointerleave: hideTip,
      keydown: (event) => this.key(event),
    });
    new ResizeObserver(() => this.resize()).observe(element.parentElement);
  }

  size() {
    return { width: this.element.parentElement.clientWidth, height: this.element.parentElement.clientHeight };
  }

  /** A map that the user has moved keeps its centre and its scale. */
  resize() {
    const size = this.size();
    if (size.width === 0 || (size.width === this.camera.width && size.height === this.camera.height)) return;
    if (this.isFitted) return this.fit();
    Object.assign(this.camera, size);
    this.draw();
  }

  show(route, stop) {
    const isNew = !this.camera || route !== this.route;
    Object.assign(this, { route, stop });
    if (isNew) return this.fit();
    if (stop && hasPlace(stop) && !inView(this.camera, pixelOf(this.camera, stop), RING))
      [this.camera.x, this.camera.y] = pointOf(stop.place);
    this.draw();
  }

  fit() {
    const { width, height } = this.size();
    Object.assign(this, { camera: fitted(this.route, width, height), isFitted: true });
    this.draw();
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const overlays = [...this.element.parentElement.querySelectorAll(":scope > :not(svg)")];
    const covered = overlays.map(({ offsetLeft: x, offsetTop: y, offsetWidth, offsetHeight }) => [
      x,
      y,
      x + offsetWidth,
      y + offsetHeight,
    ]);
    this.drawn = drawMap(this.element, this.camera, this.route, this.stop, covered);
  }

  pan(dx, dy) {
    this.camera.x -= dx / this.camera.scale;
    this.camera.y -= dy / this.camera.scale;
    this.isFitted = false;
    // Pointers report more often than the screen is painted.
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  /** The point at the pixel (x, y) stays where it is. */
  zoom(factor, [x, y] = [this.camera.width / 2, this.camera.height / 2]) {
    const [dx, dy] = [x - this.camera.width / 2, y - this.camera.height / 2];
    this.pan(-dx, -dy);
    this.camera.scale = Math.max(2e-5, Math.min(20, this.camera.scale * factor));
    this.pan(dx, dy);
  }

  pixel(event) {
    const box = this.element.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  /** The stop under the pointer, or else the route whose line is. Stops at one place take turns. */
  under(event) {
    const [at, reach] = [this.pixel(event), event.pointerType === "touch" ? 24 : 12];
    const nearest = (items, distance, within) => {
      const distances = items.map(distance);
      const least = distances.reduce((a, b) => Math.min(a, b), within);
      return items.filter((_, index) => distances[index] === least);
    };
    const stops = nearest(this.drawn.spots, (spot) => apart(spot.at, at), reach).map((spot) => spot.stop);
    const stop = stops[(stops.indexOf(this.stop) + 1) % stops.length];
    if (stop) return { route: stop.route, stop };
    const distanceToRoute = ({ pieces }) =>
      pieces.reduce((least, piece) => Math.min(least, distanceToLine(at, piece)), Infinity);
    return { route: nearest(this.drawn.lines, distanceToRoute, 0.6 * reach)[0]?.route };
  }

  wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
    this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), this.pixel(event));
  }

  press(event) {
    if (event.button !== 0) return;
    this.moved = this.pointers.size === 0 ? 0 : Infinity;
    this.pointers.set(event.pointerId, this.pixel(event));
    this.element.setPointerCapture(event.pointerId);
  }

  move(event) {
    const [from, to] = [this.pointers.get(event.pointerId), this.pixel(event)];
    const target = from ? {} : this.under(event);
    showTip(event, target);
    this.element.style.cursor = target.route || target.stop ? "pointer" : "";
    if (!from) return;
    const other = [...this.pointers.values()].find((point) => point !== from);
    this.pointers.set(event.pointerId, to);
    this.moved += apart(from, to);
    if (other) {
      this.pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
      this.zoom((apart(to, other) + 1) / (apart(from, other) + 1), between(to, other, 0.5));
    } else if (event.pointerType !== "touch") this.pan(to[0] - from[0], to[1] - from[1]);
  }

  release(event) {
    if (!this.pointers.delete(event.pointerId) || this.moved >= CLICK) return;
    const { route = null, stop = null } = this.under(event);
    if (route || stop) this.onPick(route, stop);
  }

  key(event) {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (step) this.pan(...step);
    else this.zoom(factor);
  }
}
