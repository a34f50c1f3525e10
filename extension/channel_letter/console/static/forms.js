// Small questions and forms. None is a dialog, since Hold and Stop must stay in reach.

import { $, act, el, word } from "./api.js";
import { unit } from "./units.js";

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

/** A question is about things as they stood when it was asked. */
export function dropStaleQuestion({ job, made, busy, connected, tab }) {
  const now = JSON.stringify([job, made, busy, connected, tab]);
  if (now !== situation) close();
  situation = now;
}

export const coilLengthField = (id) =>
  el("label", {}, word("coil_length"), el("input", { id, size: 8, autocomplete: "off" }), unit === "in" ? "ft" : "m");

/** Other firmware must be told where its axes stand. The guesses are only shown: the operator has to measure. */
export function positionForm(usual) {
  const field = (axis) =>
    el("label", {}, el("b", {}, axis), el("input", { name: axis, size: 7, autocomplete: "off", placeholder: usual[axis] }), axis === "A" ? "°" : unit);
  const onsubmit = (event) => {
    event.preventDefault();
    act("position", Object.fromEntries(new FormData(event.target)));
  };
  return el("form", { class: "position", onsubmit }, word("position"), ["Y", "Z", "A"].map(field), el("button", {}, word("set_position")));
}
