// The machine's side: positions, jogging, set-up buttons, feed override and input lamps.

import { $, act, el, rebuild, setText, word } from "./api.js";
import { ask, coilLengthField } from "./forms.js";
import { inUnit, toMm, unit } from "./units.js";

const AXES = ["X", "Y", "Z", "A"];
// The first of each is fine enough to take the cutter into the strip.
const STEPS = { mm: [0.1, 1, 10, 100], in: [0.002, 0.05, 0.5, 4] };
const LARGEST_STEP = { X: 3, Y: 2, Z: 3, A: 2 };
let step = 2;
let tab;

function figure(axis, position) {
  const value = axis === "A" ? position : inUnit(position);
  const places = axis !== "A" && unit === "in" ? 3 : 2;
  const digits = Math.abs(value).toFixed(Math.abs(value) < 10 ** (6 - places) ? places : 0);
  return value < 0 && Number(digits) ? `−${digits}` : digits;
}

function jogButton(axis, sign) {
  const size = () => sign * STEPS[axis === "A" ? "mm" : unit][Math.min(step, LARGEST_STEP[axis])];
  const button = el("button", { id: `jog-${axis}-${sign > 0 ? "plus" : "minus"}` }, sign > 0 ? "+" : "−");
  button.onclick = () => act("jog", { axis, distance: axis === "A" ? size() : toMm(size()) });
  button.describe = () => (button.title = word("jog_by", { axis, distance: size() + (axis === "A" ? "°" : ` ${unit}`) }));
  return button;
}

function chooseStep(chosen) {
  step = chosen;
  for (const [index, button] of $("steps").querySelectorAll("button").entries()) {
    button.setAttribute("aria-pressed", index === step);
    if (button.textContent !== `${STEPS[unit][index]}`) button.textContent = STEPS[unit][index];
  }
  for (const button of $("axes").querySelectorAll("button")) button.describe();
}

export function buildPanel() {
  for (const axis of AXES) {
    $("axes").append(
      el("span", { class: "name" }, el("b", {}, axis), word(axis)),
      el("output", { "aria-live": "off" }, el("span", { id: `at-${axis}` }), el("small", { id: `unit-${axis}` })),
      jogButton(axis, -1),
      jogButton(axis, 1),
    );
  }
  $("steps").append(...STEPS.mm.map((_, index) => el("button", { onclick: () => chooseStep(index) })));
  chooseStep(step);
  for (const name of ["home", "load", "zero", "trim"]) $(name).onclick = () => act(name, { tab });
  $("by-hand").onclick = () => ask(word("by_hand_question"), word("forget"), () => act("by-hand"));
  $("coil").onclick = () =>
    ask(coilLengthField("left-length"), word("save"), (form) => act("coil-length", { length: form.querySelector("input").value }));
  for (const change of ["slower", "normal", "faster"]) $(change).onclick = () => act("feed", { change });
}

export function showPanel(shown) {
  const { connected, busy, homed, here, position, feed_percent = 100, lamps = [], board, state, coil } = shown;
  const { phase } = here;
  tab = shown.tab;
  chooseStep(step);
  const isFree = connected && !busy && phase !== "blocked" && phase !== "settings";
  for (const axis of AXES) {
    // Until it is homed, the board only guesses where the cutter and the pins are.
    const isKnown = position && (homed || busy);
    setText(`at-${axis}`, isKnown ? figure(axis, position[axis]) : "–");
    setText(`unit-${axis}`, axis === "A" ? "°" : unit);
  }
  $("home").disabled = !isFree;
  for (const button of [...$("axes").querySelectorAll("button"), $("load")]) {
    button.disabled = !(isFree && homed);
  }
  $("trim").disabled = !(isFree && homed && here.may_trim);
  $("zero").disabled = !connected || busy || !homed || !shown.may_zero || phase === "coil";
  $("by-hand").disabled = !connected || busy || !shown.knows_end;
  $("coil").disabled = !coil || busy;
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
