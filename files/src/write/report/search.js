// Finds orders by any of their words, in any order, whatever their case, accents and punctuation.

const FIRST_RESULTS = 8;
/** Letters that Unicode does not take apart into a plain one and an accent. */
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ" };

function wordsOf(text) {
  const plain = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "");
  return plain.replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter]).match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** An order's texts with their words run together, each between line ends. The id is first. */
function searchTextOf(stop) {
  const texts = [
    textOf(stop, "id"),
    ...fields(stop, "name", "address", "phone", "text").map(({ text }) => text),
    stop.route?.name ?? "",
  ];
  return `\n${texts.map((text) => wordsOf(text).join("")).join("\n")}\n`;
}

/** The orders that hold every word. First comes the one with that id, then whole cells, then the words in a row. */
function matches(query) {
  const words = wordsOf(query);
  if (words.length === 0) return [];
  const phrase = words.join("");
  const rank = (text) =>
    [text.startsWith(`\n${phrase}\n`), text.includes(`\n${phrase}\n`), text.includes(phrase), true].indexOf(true);
  const found = orders.filter((stop) => words.every((word) => (stop.searchText ??= searchTextOf(stop)).includes(word)));
  // "A-1" and "A1" are both found, but the one that was typed comes first.
  const isTyped = (stop) => textOf(stop, "id") === query.trim();
  const ranked = found
    .map((stop) => [rank(stop.searchText), stop])
    .map(([at, stop]) => [at === 0 && isTyped(stop) ? -1 : at, stop]);
  return ranked.sort((a, b) => a[0] - b[0]).map(([, stop]) => stop);
}

class Search {
  /** `onFind` gets the order that was chosen. */
  constructor(element, onFind) {
    Object.assign(this, {
      onFind,
      input: element.querySelector("input"),
      results: element.querySelector("div"),
      list: null,
    });
    fill(this.input, { input: () => this.open(), click: () => this.open() });
    element.addEventListener("keydown", (event) => this.key(event), { capture: true });
    for (const type of ["pointerdown", "focusin"])
      addEventListener(type, (event) => element.contains(event.target) || this.close());
  }

  open() {
    if (this.input.value.trim() === "") return this.close();
    this.list = new List(html("div", {}), matches(this.input.value), (stop) => this.result(stop), FIRST_RESULTS);
    const { earlier, parent, later, items } = this.list;
    replace(
      this.results,
      earlier,
      parent,
      later,
      items.length === 0 && html("p", { class: "note" }, "No order matches"),
    ).hidden = false;
  }

  close() {
    this.results.hidden = true;
  }

  result(stop) {
    const click = () => {
      this.close();
      this.onFind(stop);
    };
    return orderButton(stop, click);
  }

  key(event) {
    if (event.isComposing) return;
    const isInBox = event.target === this.input;
    if (event.key === "Escape") {
      // The first press closes the results and the second clears the box. The route stays picked.
      if (this.results.hidden) this.input.value = "";
      this.close();
      this.input.focus();
    } else if (isInBox && (event.key === "Enter" || event.key === "ArrowDown")) {
      this.open();
      const first = this.results.hidden ? null : this.list.elements[0];
      if (event.key === "Enter") first?.click();
      else first?.focus();
    } else if (event.key === "ArrowUp" && event.target === this.list?.elements[0] && this.list.from === 0) {
      this.input.focus();
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
