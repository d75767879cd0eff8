// A long list, made a batch at a time. It is one stop of the Tab key, and the arrow keys move within it.

const BATCH = 250;

class List {
  /** Puts `make(item)` into `parent` for the `first` items. The caller places the buttons `earlier` and `later`. */
  constructor(parent, items, make, first = BATCH) {
    Object.assign(this, { parent, items, make, from: 0, elements: [], current: null, marks: [] });
    this.earlier = button({ class: "more", click: () => this.element(Math.max(0, this.from - BATCH)).focus() });
    this.later = button({ class: "more", click: () => this.element(this.to).focus() });
    fill(parent, {
      keydown: (event) => this.key(event),
      focusin: (event) => this.setCurrent(this.around(event.target)),
    });
    this.extend(0, first);
  }

  get to() {
    return this.from + this.elements.length;
  }

  /** Makes the elements that are missing from one index up to another. */
  extend(from, to) {
    const made = (start, end) => this.items.slice(start, end).map((item) => this.setTabStop(this.make(item), false));
    const [before, after] = [made(from, this.from), made(this.to, to)];
    this.elements[0]?.before(...before);
    fill(this.parent, {}, after);
    Object.assign(this, { from: Math.min(from, this.from), elements: [...before, ...this.elements, ...after] });
    Object.assign(this.earlier, { textContent: `Show ${this.from} earlier`, hidden: this.from === 0 });
    Object.assign(this.later, {
      textContent: `Show ${this.items.length - this.to} more`,
      hidden: this.to === this.items.length,
    });
    if (!this.current) this.setCurrent(this.elements[0]);
    this.showMarks();
  }

  /** The element at an index. If that is far from those that are made, the list starts anew around it. */
  element(index) {
    if (index < this.from - 4 * BATCH || index >= this.to + 4 * BATCH) {
      this.elements.forEach((element) => element.remove());
      Object.assign(this, { from: Math.max(0, index - BATCH), elements: [], current: null });
    }
    if (index < this.from) this.extend(Math.max(0, Math.min(index, this.from - BATCH)), this.to);
    if (index >= this.to) this.extend(this.from, index + BATCH);
    return this.elements[index - this.from];
  }

  /** An item's element, which becomes the one that Tab reaches. Undefined if the list lacks the item. */
  elementOf(item) {
    const index = this.items.indexOf(item);
    return index < 0 ? undefined : this.setCurrent(this.element(index));
  }

  /** Gives an item the class `marked`, and the other end of its shipment the class `partner`. */
  mark(item) {
    this.marks = [item, item?.partner];
    this.showMarks();
    return this.elementOf(item);
  }

  showMarks() {
    this.elements.forEach((element, index) => {
      ["marked", "partner"].forEach((name, at) =>
        element.classList.toggle(name, this.items[this.from + index] === this.marks[at]),
      );
    });
  }

  around(target) {
    return this.elements.find((element) => element.contains(target));
  }

  setTabStop(element, isStop) {
    for (const target of [element, ...element.querySelectorAll("a, button, input")]) target.tabIndex = isStop ? 0 : -1;
    return element;
  }

  setCurrent(element) {
    if (!element) return element;
    if (this.current) this.setTabStop(this.current, false);
    return (this.current = this.setTabStop(element, true));
  }

  key(event) {
    const element = this.around(event.target);
    if (!element || event.ctrlKey || event.metaKey || event.altKey) return;
    const [index, last] = [this.from + this.elements.indexOf(element), this.items.length - 1];
    const next = { ArrowUp: Math.max(0, index - 1), ArrowDown: Math.min(last, index + 1), Home: 0, End: last }[
      event.key
    ];
    const isPress = event.target === element && (event.key === "Enter" || event.key === " ");
    if (next === undefined && !isPress) return;
    event.preventDefault();
    if (isPress) element.click();
    else this.element(next).focus();
  }
}
