// The Wiring tab, for a machine's first day: try each motor, and tell the board how it is wired.

import { $, act, el, get, rebuild, word } from "./api.js";
import { positionForm } from "./forms.js";

let shownFor;

async function write(number, value) {
  await act("wiring", { number, value });
  showRows();
}

function control({ number, meaning, bits, value }) {
  if (!bits.length) {
    const onchange = ({ target }) => target.value && write(number, target.valueAsNumber);
    return el("input", { id: `setting-${number}`, type: "number", step: "any", value, "aria-label": meaning, onchange });
  }
  return bits.map(([bit, name]) => {
    const box = { id: `setting-${number}-${bit}`, type: "checkbox", checked: Boolean(value & bit) };
    const onchange = () => write(number, value ^ bit);
    return el("label", {}, el("input", { ...box, "aria-label": `${meaning} ${name}`, onchange }), name);
  });
}

async function showRows() {
  const { rows } = await get("wiring").catch(() => ({ rows: [] }));
  $("wiring-rows").replaceChildren(
    ...rows.map((row) => el("tr", {}, el("th", {}, `$${row.number}`), el("td", {}, row.meaning), el("td", {}, control(row)))),
  );
}

export function buildWiring() {
  const button = (axis) => el("button", { id: `try-${axis}`, onclick: () => act("try", { axis }) }, word(`try_${axis}`));
  $("motors").append(..."XYZA".split("").map(button));
}

export function showWiring({ connected, busy, homed, unit, usual_position }) {
  const takesPosition = Boolean(connected && homed && usual_position);
  rebuild($("wiring-position"), [takesPosition, unit], () => (takesPosition ? [positionForm({})] : []));
  $("wiring-controls").disabled = !connected || busy;
  if (`${connected} ${unit}` !== shownFor) showRows();
  shownFor = `${connected} ${unit}`;
}
