// What the banner offers, and the questions that need more room: which port, whose settings, and how long a coil.

import { $, act, el, get, rebuild, word } from "./api.js";
import { coilLengthField, dropStaleQuestion, positionForm } from "./forms.js";
import { makeAgain } from "./job.js";

const LIST_PORTS_MS = 2000;
const EVEN_CHOICES = ["whole", "spoiled", "zero", "again", "try_out"]; // the operator must look: none is urged
let state;

const sayCoil = (same) => act("coil", { tab: state.tab, stock: state.here.stock, same, length: $("new-length")?.value });
const settle = (made) => act("mark", { job: state.job, pieces: [state.unconfirmed], made });
const OFFERS = {
  keep_settings: () => act("settings", { write: false }),
  write_settings: () => act("settings", { write: true }),
  whole: () => settle(true),
  spoiled: () => settle(false),
  same_coil: () => sayCoil(true),
  new_coil: () => sayCoil(false),
  again: makeAgain,
  try_out: () => $("play-tab").click(),
};

function offer(key, index, all) {
  const isUrged = index === all.length - 1 && !EVEN_CHOICES.includes(key);
  const onclick = OFFERS[key] ?? (() => act(key, { tab: state.tab }));
  return el("button", { id: `offer-${key}`, class: isUrged && "primary", onclick }, word(key));
}

async function listPorts() {
  if (!$("port-list")) return;
  const { ports, advice } = await get("ports").catch(() => ({ ports: [], advice: "" }));
  const button = ({ port, description, likely }) =>
    el(
      "button",
      { class: likely && "primary", onclick: () => act("connect", { port }) },
      port,
      el("small", {}, `${description} ${likely ? word("likely") : ""}`),
    );
  if ($("port-list")) rebuild($("port-list"), ports, () => (ports.length ? ports.map(button) : [el("p", {}, advice)]));
}

function portQuestion() {
  const typed = el("input", { id: "port", required: true, spellcheck: "false", autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    act("connect", { port: typed.value });
  };
  queueMicrotask(listPorts);
  return [
    el("div", { id: "port-list" }),
    el("form", { onsubmit }, el("label", {}, word("other_port"), typed), el("button", { id: "connect" }, word("connect"))),
  ];
}

function settingsQuestion(differences) {
  const row = (tag, cells) => el("tr", {}, cells.map((cell) => el(tag, {}, cell)));
  const rows = differences.map(({ number, meaning, board, profile }) => row("td", [`$${number}`, meaning, board, profile]));
  return [el("table", {}, row("th", [word("setting"), "", word("on_board"), word("in_profile")]), rows)];
}

export function showQuestions(next) {
  state = next;
  const { phase, offers } = state.here;
  rebuild($("offers"), offers, () => offers.map(offer));
  rebuild($("question"), [phase, state.differences, state.unit], () => {
    if (phase === "disconnected") return portQuestion();
    if (phase === "offset") return [positionForm(state.usual_position)];
    if (phase === "coil") return [coilLengthField("new-length")];
    return phase === "settings" ? settingsQuestion(state.differences) : [];
  });
  $("question").hidden = !$("question").firstChild;
  dropStaleQuestion(state);
}

setInterval(listPorts, LIST_PORTS_MS);
