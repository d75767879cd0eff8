// The plan, and the means to build elements. Text only ever becomes a text node or an attribute's value.

const byId = (id) => document.getElementById(id);
const plan = JSON.parse(byId("plan").textContent);
const SVG = byId("map").namespaceURI;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child !== null && child !== "") element.append(child);
  return element;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const heading = (title, ...rest) => html("div", { class: "heading" }, html("h2", {}, title), ...rest);
const coloured = (route) => `--colour:${route.colour}`;

function replace(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

/** How many rows of a long list are made at a time. */
const BATCH = 250;
/** Text of up to this many characters, such as an id, is not broken over lines. */
const SHORT = 10;

/** Appends an element for each item to `list`, a batch at a time, and returns the button that adds the next. */
function inBatches(list, items, make, first = BATCH) {
  let shown = 0;
  const button = html("button", { type: "button", class: "more", click: () => add(4 * BATCH) });
  function add(count) {
    for (const end = Math.min(shown + count, items.length); shown < end; shown++) list.append(make(items[shown]));
    button.textContent = `Show more (${items.length - shown} left)`;
    button.hidden = shown === items.length;
  }
  add(first);
  return button;
}

/** A table of `rows`, each with `cells` in the order of `columns`. Columns that no row fills are left out. */
function table(columns, rows, { first = Infinity, click = null, owner = null, marked = null } = {}) {
  const used = columns.map((_, index) => index).filter((index) => rows.some((row) => row.cells[index] !== ""));
  const kind = (row, i) => (row.cells[i].length <= SHORT ? `${columns[i].kind} short` : columns[i].kind);
  const cell = (row, i) => html("td", { class: kind(row, i), "data-label": columns[i].name }, row.cells[i]);
  function line(row) {
    const tr = html("tr", click ? { click: () => click(row) } : {}, used.map((index) => cell(row, index)));
    if (row.colour) tr.style.cssText = coloured(row);
    tr.classList.toggle("pause", row.kind !== undefined && !row.number);
    tr.classList.toggle("late", Boolean(row.late));
    tr.classList.toggle("marked", row === marked);
    return tr;
  }
  const head = html(
    "thead",
    {},
    // A printed table's head repeats, so every page of a long route says whose it is.
    owner && html("tr", {}, html("th", { class: "owner", colspan: used.length }, owner)),
    html("tr", {}, used.map((index) => html("th", { class: columns[index].kind }, columns[index].name))),
  );
  const body = html("tbody", {});
  const more = inBatches(body, rows, line, first);
  return html("div", { class: "scroll" }, html("table", {}, head, body), more);
}

/** Shows all that is known of a stop or an unserved order beside the pointer, or hides the tip if there is none. */
function showTip(event, stop) {
  const tip = byId("tip");
  tip.hidden = !stop;
  if (!stop) return;
  const columns = stop.route ? plan.columns : plan.unserved.columns;
  const lines = stop.cells.map((cell, i) => (cell ? html("div", {}, `${columns[i].name}: ${cell.slice(0, 200)}`) : null));
  replace(tip, html("b", {}, stop.route ? stop.route.name : "Not served"), lines.slice(0, 16));
  const place = (at, size, room) => `${Math.max(4, at + size + 18 > room ? at - size - 14 : at + 14)}px`;
  tip.style.left = place(event.clientX, tip.offsetWidth, innerWidth);
  tip.style.top = place(event.clientY, tip.offsetHeight, innerHeight);
}
