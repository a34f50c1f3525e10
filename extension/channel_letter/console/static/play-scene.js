// The picture of the Play tab: the machine from above, and the strip coming out of its head.

import { $, svg, word } from "./api.js";
import { placeOf } from "./play-shape.js";

const MARGIN_PX = 28;
const BEHIND_CUTTER_MM = 70;
const PAIR_MM = 8; // from the strip to the middle of each pin
const FINGER_AXIS_MM = 2; // about how far behind the nose's tip it swings
let film;
let piece;
let bounds;
let parts;

// The screen's y points down, so a grooved face on the left of the feed lies upward.
const onScreen = ([x, y]) => [x, film.groove_left ? -y : y];
const path = (points) => `M${points.map(onScreen).join(" ")}`;
const dots = (points) => points.map((point) => `M${onScreen(point)}h0`).join("");

/** Returns how far the piece's `shapes` reach from the head, in mm: ahead, behind, and to the left and the right of the feed. */
export function setScene(nextFilm, nextPiece, shapes) {
  [film, piece] = [nextFilm, nextPiece];
  const cutterX = -film.to_head_mm;
  const reach = { ahead: 0, behind: 0, left: 0, right: 0 };
  for (const [x, y] of shapes.flat().map(onScreen)) {
    [reach.behind, reach.ahead] = [Math.max(reach.behind, -x), Math.max(reach.ahead, x)];
    [reach.left, reach.right] = [Math.max(reach.left, -y), Math.max(reach.right, y)];
  }
  bounds = { left: Math.min(-reach.behind, cutterX - BEHIND_CUTTER_MM), right: Math.max(reach.ahead, 60), top: -Math.max(reach.left, 120), bottom: Math.max(reach.right, 120) };
  const layers = ["coming", "strip", "grooves", "touched", "touching", "head"];
  parts = Object.fromEntries(layers.map((name) => [name, svg("path", { id: `play-${name}` })]));
  parts.cutter = svg("path", { id: "play-cutter", d: `${path([[cutterX, 4], [cutterX - 14, 32], [cutterX + 14, 32]])}Z` });
  const [x, y] = onScreen([cutterX, 66]);
  $("scene").replaceChildren(
    svg("path", { id: "play-body", d: `${path(film.outline)}Z` }),
    svg("text", { x, y }, word("cutter")),
    ...Object.values(parts),
  );
  fit();
  showFolded();
  return reach;
}

function showFolded() {
  const wall = svg("path", { d: `M${piece.points.join(" ")}` });
  $("folded").replaceChildren(wall);
  // Square, since a box with no height, as a straight piece has, would show nothing.
  const [xs, ys] = [0, 1].map((axis) => piece.points.map((point) => point[axis]).sort((one, other) => one - other));
  const size = Math.max(xs.at(-1) - xs[0], ys.at(-1) - ys[0], 1);
  $("folded").setAttribute("viewBox", [(xs[0] + xs.at(-1) - size) / 2, (ys[0] + ys.at(-1) - size) / 2, size, size].join(" "));
}

function fit() {
  const { width, height } = $("scene").getBoundingClientRect();
  if (!bounds || !width || !height) return;
  const { left, top, right, bottom } = bounds;
  const room = (pixels) => Math.max(pixels - 2 * MARGIN_PX, 0.7 * pixels);
  const unit = Math.max((right - left) / room(width), (bottom - top) / room(height));
  const box = [(left + right - width * unit) / 2, (top + bottom - height * unit) / 2, width * unit, height * unit];
  $("scene").setAttribute("viewBox", box.join(" "));
  $("scene").style.setProperty("--unit", `${unit}px`);
}

function pinsAt(angle) {
  if (!film.head) return [];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  if (film.head.is_pair) return [1, -1].map((side) => [-PAIR_MM * side * sin, PAIR_MM * side * cos]);
  return [[film.head.orbit_mm * cos - FINGER_AXIS_MM, film.head.orbit_mm * sin]];
}

/** `out` is how much of the piece is past the pins, and `grooves` are the places that have been cut, from its end. */
export function showScene({ out, points, grooves, pinDeg, isCutting, isUp, touching }) {
  const tail = Math.min(out - piece.length_mm, 0);
  const beyond = out > 0 ? points : [[out, 0]];
  parts.coming.setAttribute("d", path([[-1e5, 0], [tail, 0]]));
  parts.strip.setAttribute("d", path([[tail, 0], ...beyond.map(([x, y]) => [x, y])]));
  parts.grooves.setAttribute("d", dots(grooves.map((at) => placeOf(points, at))));
  const touched = piece.contacts.filter(({ out_mm }) => out_mm <= out);
  parts.touched.setAttribute("d", dots(touched.map(({ at_mm }) => placeOf(points, at_mm))));
  parts.touching.setAttribute("d", dots(touching.map(({ point }) => point)));
  parts.head.setAttribute("d", dots(pinsAt((pinDeg * Math.PI) / 180)));
  parts.head.setAttribute("class", film.head?.is_pair ? "" : isUp ? "finger" : "finger down");
  parts.cutter.classList.toggle("cutting", isCutting);
}

new ResizeObserver(fit).observe($("stage"));
