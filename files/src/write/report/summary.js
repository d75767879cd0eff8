// The plan's totals, its faults and its proof.

function figure({ name, value, remark, alert, section }) {
  const lines = [note(name), html("b", {}, value), note(remark)];
  const attributes = { class: classes("card figure", alert && "alert") };
  return section ? button({ ...attributes, click: () => byId(section).scrollIntoView() }, lines) : html("div", attributes, lines);
}

function summary() {
  const faults = html("ul", {}, plan.faults.map((fault) => html("li", {}, fault)));
  return [
    html("section", { class: "figures", "aria-label": "Totals" }, plan.figures.map(figure)),
    plan.faults.length > 0 && html("section", { class: "card alert faults" }, heading("This plan breaks the rules"), faults),
  ];
}

function proof() {
  const { title, sentences, share, bound, cost } = plan.proof;
  const range = share !== null && [
    html("div", { class: "range" }, html("span", { style: `width:${100 * share}%` })),
    html("div", { class: "ends" }, note(`No plan costs less than ${bound}`), note(`This plan costs ${cost}`)),
  ];
  return [heading(title), html("div", { class: "proof" }, range, html("p", {}, sentences.join(" ")))];
}
