// Small questions and forms. None is a dialog, since Hold and Stop must stay in reach.

import { $, act, el, word } from "./api.js";
import { unit } from "./units.js";

let state;
let situation;

const close = () => ($("asking").hidden = true);

export function ask(question, answer, go) {
  $("asking").replaceChildren(
    el("div", {}, question),
    el("button", { id: "sure" }, answer),
    el("button", { id: "cancel", type: "button", onclick: close }, word("cancel")),
  );
  $("asking").onsubmit = (event) => {
    event.preventDefault();
    go($("asking"));
    close();
  };
  $("asking").hidden = false;
  $("asking").querySelector("input")?.focus();
}

/** Takes one of the machine's actions from the tab that is shown, asking first if the server has a question. */
export function take(action, body = {}) {
  const { tab, here } = state;
  const go = (sure) => act(action, { tab, sure, ...body });
  if (here.questions?.[action]) ask(here.questions[action], word(`yes_${action}`), () => go(true));
  else go(false);
}

export function followState(next) {
  state = next;
  // A question is about things as they stood when it was asked.
  const now = JSON.stringify(["job", "made", "busy", "connected", "tab"].map((key) => state[key]));
  if (now !== situation) close();
  situation = now;
  for (const box of document.querySelectorAll(".coil-length")) if (!box.value) label(box);
}

function label(box) {
  box.dataset.unit = unit;
  const text = unit === "in" ? "ft" : "m";
  if (box.nextSibling.textContent !== text) box.nextSibling.textContent = text;
}

/** Once something is typed in it, it keeps its unit, whatever the shop's becomes. */
export function coilLengthField(id) {
  const box = el("input", { id, class: "coil-length", size: 8, autocomplete: "off" });
  const field = el("label", {}, word("coil_length"), box, el("span"));
  label(box);
  return field;
}

export const coilLengthIn = (id) => ({ length: $(id)?.value, unit: $(id)?.dataset.unit });

/** Other firmware must be told where its axes stand. The guesses are only shown: the operator has to measure. */
export function positionForm(axes, usual = {}) {
  const field = ({ letter, job }) =>
    el("label", {}, el("b", {}, letter), el("input", { name: letter, size: 7, autocomplete: "off", placeholder: usual[letter] }), job === "bend" ? "°" : unit);
  const onsubmit = (event) => {
    event.preventDefault();
    take("position", Object.fromEntries(new FormData(event.target)));
  };
  return el("form", { class: "position", onsubmit }, word("position"), axes.filter(({ job }) => job !== "feed").map(field), el("button", {}, word("set_position")));
}
