// The Wiring tab, for a machine's first day: try each motor, and tell the board how it is wired.

import { $, act, actInTurn, el, get, rebuild } from "./api.js";
import { positionForm } from "./forms.js";

let shownFor;
let edited;
let unwritten = 0; // changes that wait their turn

async function write(number, change) {
  unwritten++;
  await actInTurn("wiring", { number, ...change });
  if (!--unwritten) showValues();
}

function control({ number, meaning, bits }, unit) {
  if (!bits.length) {
    const box = el("input", { id: `setting-${number}`, type: "text", autocomplete: "off", "aria-label": meaning });
    box.oninput = () => (edited = box);
    box.onchange = () => {
      edited = undefined;
      write(number, { typed: box.value, unit });
    };
    return box;
  }
  return bits.map(([bit, name]) => {
    const onchange = ({ target }) => write(number, { bit, on: target.checked });
    return el("label", {}, el("input", { id: `setting-${number}-${bit}`, type: "checkbox", "aria-label": `${meaning} ${name}`, onchange }), name);
  });
}

/** Shows what the board holds, except in a box that is being typed in. */
async function showValues() {
  const { rows, unit } = await get("wiring").catch(() => ({ rows: [] }));
  if (unwritten) return;
  const line = (row) => el("tr", {}, el("th", {}, `$${row.number}`), el("td", {}, row.meaning), el("td", {}, control(row, unit)));
  rebuild($("wiring-rows"), [unit, rows.map(({ number, bits }) => [number, bits])], () => rows.map(line));
  for (const { number, bits, value } of rows) {
    for (const [bit] of bits) $(`setting-${number}-${bit}`).checked = Boolean(value & bit);
    if (!bits.length && $(`setting-${number}`) !== edited) $(`setting-${number}`).value = value;
  }
}

export function showWiring({ tab, here: { may, phase }, connected, homed, axes, unit, usual_position, try_finger }) {
  const motor = ({ letter, tried }) => el("button", { id: `try-${letter}`, onclick: () => act("try", { axis: letter }) }, tried);
  const lifts = try_finger ? [{ letter: "finger", tried: try_finger }] : [];
  rebuild($("motors"), [axes, lifts], () => [...axes, ...lifts].map(motor));
  if (try_finger) $("try-finger").disabled = !may.includes("jog");
  const takesPosition = Boolean(connected && homed && usual_position && axes.length > 1);
  rebuild($("wiring-position"), [takesPosition, unit, axes], () => (takesPosition ? [positionForm(axes)] : []));
  $("motors").disabled = !may.includes("try");
  $("wiring-position").disabled = !may.includes("position");
  // While one change is written, the next may be made: it waits its turn.
  $("wiring-settings").disabled = !may.includes("write_settings") && phase !== "noting";
  const key = JSON.stringify([tab === "wiring", connected, unit, axes]);
  if (key !== shownFor && tab === "wiring") showValues();
  shownFor = key;
}
