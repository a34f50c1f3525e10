// The picture of the sign, with the points that are at the cutter and at the pins.

import { $, svg } from "./api.js";

const MARGIN_PX = 32;
const groups = new Map();
let bounds;
let unit = 1;
let formed;
let markers;
let lastPoint = [];

export function drawSign(pieces, choose) {
  groups.clear();
  bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { number, points, notches, hand_marks } of pieces) {
    const d = `M${points.join(" ")}`;
    const group = svg(
      "g",
      { onclick: () => choose(number) },
      svg("path", { class: "target", d }),
      svg("path", { class: "wall", d }),
      svg("path", { class: "notches", d: notches.map((place) => `M${place}h0`).join("") }),
      hand_marks.map(([x, y, fold]) => svg("text", { class: "hand", x, y }, fold)),
    );
    groups.set(number, group);
    for (const [x, y] of points) {
      bounds.left = Math.min(bounds.left, x);
      bounds.right = Math.max(bounds.right, x);
      bounds.top = Math.min(bounds.top, y);
      bounds.bottom = Math.max(bounds.bottom, y);
    }
  }
  formed = svg("path", { class: "formed" });
  markers = {
    cutter: svg("polygon", { class: "marker cutter", points: "0,-15 15,0 0,15 -15,0" }),
    pins: svg("circle", { class: "marker pins", r: 12 }),
  };
  $("sign").replaceChildren(...groups.values(), formed, markers.cutter, markers.pins);
  lastPoint = [];
  fit();
}

function fit() {
  const { width, height } = $("sign").getBoundingClientRect();
  if (!groups.size || !width || !height) return;
  const { left, top, right, bottom } = bounds;
  const room = (pixels) => Math.max(pixels - 2 * MARGIN_PX, 0.7 * pixels);
  unit = Math.max((right - left) / room(width), (bottom - top) / room(height));
  const box = [(left + right - width * unit) / 2, (top + bottom - height * unit) / 2, width * unit, height * unit];
  $("sign").setAttribute("viewBox", box.join(" "));
  $("sign").style.setProperty("--unit", `${unit}px`);
  showPoint(...lastPoint);
}

export function markPieces(classOf) {
  for (const [number, group] of groups) group.setAttribute("class", `piece ${classOf(number)}`);
  // Copies lie on top of each other, so the one being made goes last.
  const current = $("sign").querySelector(".current");
  if (current) formed.before(current);
}

export function showPoint(piece, atCutter, atPins) {
  lastPoint = [piece, atCutter, atPins];
  const wall = groups.get(piece?.number)?.querySelector(".wall");
  $("legend").hidden = !wall || atPins === undefined;
  const scale = wall ? wall.getTotalLength() / piece.length_mm : 0;
  for (const [name, along] of [["cutter", atCutter], ["pins", atPins]]) {
    const isOnPiece = wall && along >= 0 && along <= piece.length_mm;
    markers[name].setAttribute("display", isOnPiece ? "inline" : "none");
    if (!isOnPiece) continue;
    const { x, y } = wall.getPointAtLength(along * scale);
    markers[name].setAttribute("transform", `translate(${x} ${y}) scale(${unit})`);
  }
  formed.setAttribute("d", wall && atPins > 0 ? wall.getAttribute("d") : "");
  if (wall && atPins > 0) formed.setAttribute("stroke-dasharray", `${atPins * scale} ${2 * piece.length_mm * scale}`);
}

new ResizeObserver(fit).observe($("picture"));
