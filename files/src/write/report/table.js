// Tables of stops. The input's own columns go under their row, so that any number of them leaves the width alone.

/** A time or an amount of up to this many characters is not broken over lines. */
const UNBROKEN = 22;

/** A list of times or amounts breaks only at its commas. */
function figureCell({ name, kind }, text) {
  const parts = text
    .split(", ")
    .map((part, index, all) => (index < all.length - 1 ? `${part},` : part))
    .map((part) => html("span", { class: part.length <= UNBROKEN && kind !== "text" ? "whole" : "long" }, part));
  return html("td", { class: kind, "data-label": name }, text && parts.map((part, index) => [index > 0 && " ", part]));
}

/** Text in which the stop's phone numbers dial. The longest is taken first, as it may hold another. */
function withCalls(text, calls = []) {
  for (const [number, href] of [...calls].sort((a, b) => b[0].length - a[0].length)) {
    const at = text.indexOf(number);
    if (at < 0) continue;
    return [
      withCalls(text.slice(0, at), calls),
      html("a", { class: "call", href }, number),
      withCalls(text.slice(at + number.length), calls),
    ];
  }
  return text;
}

/** An order in a list that leads to it. */
function orderButton(stop, click, text) {
  const lines = [
    html("b", {}, stop.label),
    note(joined(idBesideLabel(stop), textOf(stop, "address"))),
    html("span", {}, whoAndWhen(stop)),
  ];
  return button({ class: "result", click }, lines, text && html("span", { class: "remark" }, text));
}

const remark = (stop) => fields(stop, "remark").map(({ text }) => html("span", { class: "field remark" }, text));

function orderCell(stop) {
  const [sign, id, address] = [SHIPMENT_SIGNS[stop.kind], idBesideLabel(stop), textOf(stop, "address")];
  const parts = [
    // The remark of a break or a rest says what it is.
    (hasPlace(stop) || !textOf(stop, "remark").startsWith(stop.label)) &&
      html("b", {}, sign && html("span", { class: "sign" }, sign), stop.label),
    isOrder(stop) ? id && note(id) : remark(stop),
    address && html("span", { class: "address" }, address),
  ];
  return html(
    "td",
    { class: "order" },
    parts.map((part) => [part, " "]),
  );
}

/** An order's remarks or its reason, and the input's other columns. The first name is left out, as it is the label. */
function details(stop) {
  const field = ({ name, text }) => html("span", { class: "field" }, note(`${name}: `), withCalls(text, stop.calls));
  const first = stop.number ? remark(stop) : stop.route ? [] : fields(stop, "remark").map(field);
  const rest = [...fields(stop, "name").slice(1), ...fields(stop, "phone"), ...fields(stop, "text")].map(field);
  return [...first, ...rest].map((part) => [part, " "]);
}

/**
 * A table with a `<tbody>` for each stop, and its list. On the screen, `controls` gives a stop its `tick` box, its
 * `actions` and its `click`. On paper, the `owner` heads each page.
 */
function stopTable(stops, { controls, owner }) {
  const columns = columnsOf(stops[0]).map((column, index) => ({ ...column, index }));
  const used = (...kinds) =>
    columns.filter(({ kind, index }) => kinds.includes(kind) && stops.some((stop) => stop.cells[index]));
  const [numbers, times, amounts] = [stops[0].route ? [{ name: "Stop" }] : [], used("time", "window"), used("amount")];
  const width = numbers.length + 1 + times.length + amounts.length + (controls ? 1 : 0);

  function row(stop) {
    const cell = (column) => figureCell(column, stop.cells[column.index]);
    const box = stop.number && (controls?.tick(stop) ?? html("span", { class: "box" }, stop.done && "✓"));
    const number = numbers.map(() => html("td", { class: "number" }, box && html("label", {}, box, stop.number)));
    const actions = controls && html("td", { class: "actions" }, controls.actions(stop));
    const below = details(stop);
    return html(
      "tbody",
      {
        class: classes(
          !isOrder(stop) && stop.kind !== "transfer" && "pause",
          stop.late && "late",
          (stop.change || stop.kind === "transfer") && "changed",
        ),
        click: controls && ((event) => controls.click(event, stop)),
      },
      html("tr", {}, number, orderCell(stop), times.map(cell), amounts.map(cell), actions),
      below.length > 0 &&
        html(
          "tr",
          { class: "details" },
          numbers.map(() => html("td", {})),
          html("td", { colspan: width - numbers.length }, below),
        ),
    );
  }

  const header = ({ name, kind }) => html("th", { class: kind }, name);
  const head = html(
    "thead",
    {},
    owner && html("tr", {}, html("th", { class: "owner", colspan: width }, owner)),
    html("tr", {}, [...numbers, { name: "Order" }, ...times, ...amounts].map(header), controls && html("td", {})),
  );
  const table = html("table", { class: "stops", style: coloured(stops[0].route) }, head);
  return new List(table, stops, row, controls ? BATCH : Infinity);
}
