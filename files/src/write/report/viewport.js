// The map on the screen, moved by mouse, touch and keys.

class Viewport {
  /** `onPick` gets the stop or unserved order that was clicked. */
  constructor(element, onPick) {
    Object.assign(this, { element, onPick, route: null, marked: null, pointers: new Map(), moved: 0, frame: 0 });
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    element.addEventListener("pointerdown", (event) => this.press(event));
    element.addEventListener("pointermove", (event) => this.move(event));
    element.addEventListener("pointerup", (event) => this.release(event));
    element.addEventListener("pointercancel", (event) => this.pointers.delete(event.pointerId));
    element.addEventListener("pointerleave", (event) => showTip(event, null));
    element.addEventListener("keydown", (event) => this.key(event));
    new ResizeObserver(() => this.resize()).observe(element.parentElement);
  }

  size() {
    return [this.element.parentElement.clientWidth, this.element.parentElement.clientHeight];
  }

  resize() {
    const [width, height] = this.size();
    if (width > 0 && (width !== this.camera.width || height !== this.camera.height)) this.fit();
  }

  show(route, marked) {
    const changed = !this.camera || route !== this.route;
    Object.assign(this, { route, marked });
    const isHidden = () => marked && marked.node !== null && !inView(this.camera, project(this.camera, marked.node));
    if (changed || isHidden()) this.fit();
    else this.draw();
  }

  fit() {
    this.camera = fitted(this.route, ...this.size());
    this.draw();
  }

  draw() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    drawMap(this.element, this.camera, this.route, this.marked);
  }

  /** Pointers report more often than the screen is painted. */
  drawSoon() {
    this.frame ||= requestAnimationFrame(() => this.draw());
  }

  pan(dx, dy) {
    this.camera.x -= dx / this.camera.scale;
    this.camera.y -= dy / this.camera.scale;
    this.drawSoon();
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

  nearest(event) {
    const [x, y] = this.pixel(event);
    let [best, least] = [null, event.pointerType === "touch" ? 24 : 14];
    const lists = this.route ? [this.route.visits] : [plan.unserved.orders, ...plan.routes.map((route) => route.visits)];
    for (const stop of lists.flat()) {
      if (stop.route && !stop.number) continue;
      const at = project(this.camera, stop.node);
      const distance = Math.hypot(at[0] - x, at[1] - y);
      if (distance < least) [best, least] = [stop, distance];
    }
    return best;
  }

  wheel(event) {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30);
    this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), this.pixel(event));
  }

  press(event) {
    if (event.button !== 0) return;
    if (this.pointers.size === 0) this.moved = 0;
    this.pointers.set(event.pointerId, this.pixel(event));
    if (event.isTrusted) this.element.setPointerCapture(event.pointerId);
  }

  move(event) {
    const [from, to] = [this.pointers.get(event.pointerId), this.pixel(event)];
    showTip(event, from ? null : this.nearest(event));
    if (!from) return;
    const other = [...this.pointers.values()].find((point) => point !== from);
    const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    this.pointers.set(event.pointerId, to);
    this.moved += apart(from, to);
    const share = other ? 0.5 : 1;
    this.pan(share * (to[0] - from[0]), share * (to[1] - from[1]));
    if (other) this.zoom((apart(to, other) + 1) / (apart(from, other) + 1), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
  }

  release(event) {
    const stop = this.pointers.delete(event.pointerId) && this.moved < 6 && this.nearest(event);
    if (!stop) return;
    this.onPick(stop);
    showTip(event, stop);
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
