// The plan's totals, its faults, the orders that need attention, and its proof.

function figure({ name, value, remark, alert, section }) {
  const lines = [note(name), html("b", {}, value), note(remark)];
  const attributes = { class: classes("card figure", alert && "alert") };
  return section
    ? button({ ...attributes, click: () => byId(section).scrollIntoView() }, lines)
    : html("div", attributes, lines);
}

function summary() {
  const faults = html(
    "ul",
    {},
    plan.faults.map((fault) => html("li", {}, fault)),
  );
  return [
    html("section", { class: "figures", "aria-label": "Totals" }, plan.figures.map(figure)),
    plan.faults.length > 0 &&
      html("section", { class: "card alert faults" }, heading("This plan breaks the rules"), faults),
  ];
}

/** Fills a card with the orders of which `remarkOf` has something to say, or hides it. */
function orderCard(element, title, remarkOf, onPick, first = 24) {
  const list = new List(
    html("div", { class: "results" }),
    orders.filter(remarkOf),
    (stop) => orderButton(stop, () => onPick(stop), remarkOf(stop)),
    first,
  );
  element.hidden = list.items.length === 0;
  return replace(element, heading(`${title} (${list.items.length})`), list.earlier, list.parent, list.later);
}

const lateCard = (element, ...rest) =>
  orderCard(element, "Late", (stop) => stop.late && `Late by ${stop.late}`, ...rest);
const changeCard = (element, ...rest) =>
  orderCard(element, "Changed since the earlier plan", (stop) => stop.change, ...rest);

function proof() {
  const { title, sentences, share, bound, cost } = plan.proof;
  const range = share !== null && [
    html("div", { class: "range" }, html("span", { style: `width:${100 * share}%` })),
    html("div", { class: "ends" }, note(`No plan costs less than ${bound}`), note(`This plan costs ${cost}`)),
  ];
  return [heading(title), html("div", { class: "proof" }, range, html("p", {}, sentences.join(" ")))];
}
