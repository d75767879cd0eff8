// Builds elements. Text only ever becomes a text node or an attribute's value.

const byId = (id) => document.getElementById(id);
byId("plain").replaceWith(byId("page").content);

const SVG = byId("map").namespaceURI;
const isAbsent = (value) => value === undefined || value === null || value === false;

/** An attribute that is a function is a listener. Attributes and children that are absent are left out. */
function fill(element, attributes, ...children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (!isAbsent(value)) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (!isAbsent(child) && child !== "") element.append(child);
  return element;
}

function replace(element, ...children) {
  element.replaceChildren();
  return fill(element, {}, children);
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);
const button = (attributes, ...children) => html("button", { type: "button", ...attributes }, children);
const heading = (title, ...rest) => html("div", { class: "heading" }, html("h2", {}, title), rest);
const note = (...children) => html("span", { class: "note" }, children);
const classes = (...names) => names.filter(Boolean).join(" ");
const joined = (...parts) => parts.filter(Boolean).join(" · ");
const coloured = (route) => route && `--colour:${route.colour}`;

/** Text that is cut ends in an ellipsis. */
function shortened(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** Scrolls a pane, and not the page, so that an item of it shows. */
function scrollWithin(pane, item) {
  const [inner, outer] = [item.getBoundingClientRect(), pane.getBoundingClientRect()];
  const top = outer.top + (pane.querySelector("thead, .axis")?.offsetHeight ?? 0);
  if (inner.top < top || inner.bottom > outer.bottom)
    pane.scrollTop += inner.top - top - Math.max(0, outer.bottom - top - inner.height) / 3;
}

/** Runs `change`, and then scrolls the page so that `element` is where it was on the screen. */
function keepingInPlace(element, change) {
  const top = element.getBoundingClientRect().top;
  change();
  scrollBy(0, element.getBoundingClientRect().top - top);
}
