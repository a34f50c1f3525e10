// The machine's side: positions, jogging, set-up buttons, feed override and input lamps.

import { $, act, el, rebuild, setText, word } from "./api.js";
import { ask, coilLengthField, coilLengthIn, take } from "./forms.js";
import { inUnit, toMm, unit } from "./units.js";

const ACTIONS = ["home", "load", "zero", "trim"];
// The first of each is fine enough to take the cutter into the strip.
const STEPS = { mm: [0.1, 1, 10, 100], in: [0.002, 0.05, 0.5, 4] };
const LARGEST_STEP = { feed: 3, depth: 2, stroke: 3, bend: 2 };
let step = 2;

const isAngle = ({ job }) => job === "bend";

function figure(axis, position) {
  const value = isAngle(axis) ? position : inUnit(position);
  const places = !isAngle(axis) && unit === "in" ? 3 : 2;
  const digits = Math.abs(value).toFixed(Math.abs(value) < 10 ** (6 - places) ? places : 0);
  return value < 0 && Number(digits) ? `−${digits}` : digits;
}

function jogButton(axis, sign) {
  const { letter, job } = axis;
  const size = () => sign * STEPS[isAngle(axis) ? "mm" : unit][Math.min(step, LARGEST_STEP[job])];
  const button = el("button", { id: `jog-${letter}-${sign > 0 ? "plus" : "minus"}` }, sign > 0 ? "+" : "−");
  button.onclick = () => take("jog", { axis: letter, distance: isAngle(axis) ? size() : toMm(size()) });
  button.describe = () => (button.title = word("jog_by", { axis: letter, distance: size() + (isAngle(axis) ? "°" : ` ${unit}`) }));
  return button;
}

const axisRow = (axis) => [
  el("span", { class: "name" }, el("b", {}, axis.letter), axis.name),
  el("output", { "aria-live": "off" }, el("span", { id: `at-${axis.letter}` }), el("small", { id: `unit-${axis.letter}` })),
  jogButton(axis, -1),
  jogButton(axis, 1),
];

function chooseStep(chosen) {
  step = chosen;
  for (const [index, button] of $("steps").querySelectorAll("button").entries()) {
    button.setAttribute("aria-pressed", index === step);
    if (button.textContent !== `${STEPS[unit][index]}`) button.textContent = STEPS[unit][index];
  }
  for (const button of $("axes").querySelectorAll("button")) button.describe();
}

export function buildPanel() {
  $("steps").append(...STEPS.mm.map((_, index) => el("button", { onclick: () => chooseStep(index) })));
  chooseStep(step);
  for (const action of ACTIONS) $(action).onclick = () => take(action);
  $("by_hand").onclick = () => ask(word("by_hand_question"), word("forget"), () => take("by_hand"));
  $("coil").onclick = () => ask(coilLengthField("left-length"), word("save"), () => take("coil_length", coilLengthIn("left-length")));
  for (const change of ["slower", "normal", "faster"]) $(change).onclick = () => act("feed", { change });
}

export function showPanel(shown) {
  const { connected, busy, homed, here, axes, position, feed_percent = 100, lamps = [], board, state, coil } = shown;
  rebuild($("axes"), axes, () => axes.flatMap(axisRow));
  chooseStep(step);
  for (const axis of axes) {
    // Until it is homed, the board only guesses where the cutter and the pins are.
    const isKnown = position && axis.letter in position && (homed || busy);
    setText(`at-${axis.letter}`, isKnown ? figure(axis, position[axis.letter]) : "–");
    setText(`unit-${axis.letter}`, isAngle(axis) ? "°" : unit);
  }
  for (const button of $("axes").querySelectorAll("button")) button.disabled = !here.may.includes("jog");
  for (const action of [...ACTIONS, "by_hand"]) $(action).disabled = !here.may.includes(action);
  $("coil").disabled = !here.may.includes("coil_length");
  setText("coil-name", coil?.name ?? word("coil"));
  setText("coil-count", coil?.count ?? "–");
  for (const button of $("override").querySelectorAll("button")) button.disabled = !connected;
  setText("normal", `${feed_percent} %`);
  $("normal").classList.toggle("changed", feed_percent !== 100);
  rebuild($("lamps"), lamps, () =>
    lamps.map(({ name, on, fault }) => el("li", { class: `${on ? "on" : ""} ${fault ? "fault" : ""}` }, name)),
  );
  setText("board", board ? `${state} · ${board}` : "");
}
