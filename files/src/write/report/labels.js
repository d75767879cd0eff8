// Places the map's labels so that none covers another, or a mark.

const FONT = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");
const LABEL_LETTERS = 26;
/** Right, left, above, below, and then the corners. */
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, -1],
  [0, 1],
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
];

class Labels {
  constructor(camera) {
    Object.assign(this, { camera, taken: [] });
  }

  take([x, y], halfWidth, halfHeight = halfWidth) {
    this.taken.push([x - halfWidth, y - halfHeight, x + halfWidth, y + halfHeight]);
  }

  isFree([x, y], halfWidth, halfHeight) {
    return this.taken.every(
      (box) => x + halfWidth < box[0] || y + halfHeight < box[1] || x - halfWidth > box[2] || y - halfHeight > box[3],
    );
  }

  /**
   * A label at least `gap` from a point, or null if there is no room. Its `kind` is "stop", "depot" or "marked". The
   * last two may go farther, and one that is marked is always made.
   */
  beside([x, y], name, gap, kind) {
    const text = shortened(name, LABEL_LETTERS);
    ruler.font = `${kind === "stop" ? "11px" : "bold 13px"} ${FONT}`;
    const [half, halfHeight] = [ruler.measureText(text).width / 2, kind === "stop" ? 6 : 8];
    const around = (gap) => SIDES.map(([right, down]) => [x + right * (gap + half), y + down * (gap + halfHeight)]);
    const places = kind === "stop" ? around(gap).slice(0, 4) : [gap, gap + 8, gap + 16].flatMap(around);
    const whole = places.filter(
      (at) => at[0] > half && at[0] + half < this.camera.width && inView(this.camera, at, halfHeight),
    );
    const at =
      whole.find((place) => this.isFree(place, half, halfHeight)) ??
      (kind === "marked" ? (whole[0] ?? places[0]) : null);
    if (!at) return null;
    this.take(at, half, halfHeight + 1);
    return svg("text", { class: `label ${kind}-label`, x: at[0], y: at[1] + 4, "text-anchor": "middle" }, text);
  }
}
