// What the banner offers, and the questions that need more room: which port, whose settings, and how long a coil.

import { $, act, actInTurn, el, get, rebuild, word } from "./api.js";
import { coilLengthField, coilLengthIn, positionForm, take } from "./forms.js";
import { makeAgain } from "./job.js";
import { playAtOnce } from "./play.js";

const LIST_PORTS_MS = 2000;
let state;

const settle = (made) => actInTurn("mark", { job: state.job, pieces: [state.unconfirmed], made });
// Every other offer is the machine's action of that name.
const OFFERS = {
  whole: () => settle(true),
  spoiled: () => settle(false),
  same_coil: () => take("same_coil", { stock: state.here.stock }),
  new_coil: () => take("new_coil", { stock: state.here.stock, ...coilLengthIn("new-length") }),
  again: makeAgain,
  rest: () => actInTurn("rest", { job: state.job }),
  next_coil: () => actInTurn("next_coil", { job: state.job }),
  open: () => $("open").click(),
  try_out: () => {
    $("play-tab").click();
    playAtOnce();
  },
};

function offer(key) {
  const onclick = OFFERS[key] ?? (() => take(key));
  return el("button", { id: `offer-${key}`, class: key === state.here.urged && "primary", onclick }, word(key));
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
  const { phase, offers, urged, differences } = state.here;
  rebuild($("offers"), [offers, urged], () => offers.map(offer));
  rebuild($("question"), [phase, differences, phase === "offset" && state.unit], () => {
    if (phase === "disconnected") return portQuestion();
    if (phase === "offset") return [positionForm(state.axes, state.usual_position)];
    if (phase === "coil") return [coilLengthField("new-length")];
    return phase === "settings" ? settingsQuestion(differences) : [];
  });
  $("question").hidden = !$("question").firstChild;
}

setInterval(listPorts, LIST_PORTS_MS);
