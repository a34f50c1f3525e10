// The job: its pieces, the figures, and the choice of pieces to make.

import { $, actInTurn, el, get, rebuild, setColouredText, setText, word } from "./api.js";
import { ask } from "./forms.js";
import { buildReel, fillReel, showInReel } from "./reel.js";
import { drawSign, markPieces, showPoint } from "./sign.js";
import { shortLength, unit } from "./units.js";

let sign = { pieces: [] };
let wantedSign;
let state;
let chosen = [];

function choose(number) {
  const others = chosen.filter((each) => each !== number);
  chosen = number === null ? [] : others.length < chosen.length ? others : [...others, number];
  showJob(state);
}

function edit(route, body) {
  actInTurn(route, { job: sign.job, ...body });
  choose(null);
}

/** What is made is never forgotten in one click. */
export function makeAgain() {
  const made = state.made.length;
  ask(word("again_question", { made, count: sign.pieces.length }), word("again"), () => edit("again", { made }));
}

export const buildJob = () => buildReel($("pieces"));

async function fetchSign() {
  const fetched = await get("sign").catch(() => null);
  if (!fetched) wantedSign = undefined;
  if (!fetched || fetched.job < sign.job) return;
  if (fetched.job !== sign.job) chosen = [];
  sign = fetched;
  $("pieces").shownFor = null;
  setText("program-name", sign.name);
  $("program-name").title = sign.name;
  setText("program-mark", word("mark", sign));
  $("program-mark").hidden = !sign.mark;
  setColouredText("program-stock", sign.stock);
  setText("verdict", sign.verdict);
  setText("notices", sign.notices.join("\n"));
  $("sign").setAttribute("aria-label", sign.name);
  drawSign(sign.pieces, choose);
  const chip = ({ number, name }) =>
    el("button", { id: `piece-${number}`, title: name, onclick: () => choose(number) }, el("span", {}, number), name);
  fillReel($("pieces"), sign.pieces.map(chip));
  showJob(state);
}

function showChosen(made) {
  const pieces = [...chosen].sort((one, other) => one - other);
  $("chosen").hidden = !pieces.length;
  if (!pieces.length) return;
  const areMade = pieces.every((number) => made.includes(number));
  const isFinished = made.length === sign.pieces.length;
  const mark = () => edit("mark", { pieces, made: !areMade });
  const first = sign.pieces.find(({ number }) => number === pieces[0]);
  const title = pieces.length > 1 ? word("several", { numbers: pieces.join(", ") }) : word("piece", first);
  const folds = pieces.length === 1 && first.hand_folds;
  const { busy } = state;
  rebuild($("chosen"), [sign.job, pieces, made, busy], () => [
    el("p", {}, el("b", {}, title), folds ? el("small", { id: "chosen-folds" }, folds) : el("small", {}, word("choose_more"))),
    el("button", { id: "again", hidden: made.length < 2 || isFinished, disabled: busy, onclick: makeAgain }, word("again")),
    el("button", { id: "mark", hidden: isFinished, disabled: !areMade && busy, onclick: mark }, word(areMade ? "remake" : "skip")),
    el("button", { id: "only", class: "primary", disabled: busy, onclick: () => edit("only", { pieces }) }, word("only")),
    el("button", { onclick: () => choose(null) }, word("close")),
  ]);
}

function showPieces(made) {
  const classOf = (number) => {
    if (number === state.unconfirmed) return "unconfirmed";
    if (made.includes(number)) return "made";
    if (state.skipped?.includes(number)) return "skipped";
    return number === state.piece ? "current" : "";
  };
  const classesOf = (number) => [classOf(number), chosen.includes(number) && "chosen", number === state.piece && "latest"].filter(Boolean).join(" ");
  const key = JSON.stringify([sign.job, made, state.skipped, state.piece, state.unconfirmed, chosen]);
  if ($("pieces").shownFor === key) return;
  $("pieces").shownFor = key;
  for (const { number } of sign.pieces) $(`piece-${number}`).className = classesOf(number);
  markPieces(classesOf);
  showInReel($(`piece-${chosen.at(-1) ?? state.piece}`));
}

const showShare = (id, part, whole) =>
  rebuild($(id), [part, whole], () => (whole ? [`${part}`, el("small", {}, ` / ${whole}`)] : ["–"]));

export function showJob(next) {
  state = next;
  if (`${state.job} ${unit}` !== wantedSign && state.phase !== "gone") {
    wantedSign = `${state.job} ${unit}`;
    fetchSign();
  }
  if (state.job !== sign.job) {
    $("start").disabled = true; // until the operator can see what it would start
    return;
  }
  $("start").disabled = !state.here.may.includes("start");
  const instead = state.opening ? "opening" : sign.name ? "no_pieces" : "no_program";
  setText("no-sign", sign.pieces.length ? "" : word(instead, { name: state.opening }));
  const made = state.made ?? [];
  const piece = sign.pieces.find(({ number }) => number === state.piece);
  const length = piece?.length_mm ?? 0;
  showShare("made", made.length, sign.pieces.length);
  showShare("along", shortLength(Math.min(Math.max(state.at_pins_mm ?? 0, 0), length)), piece && `${shortLength(length)} ${unit}`);
  setText("time-left", state.time_left ?? "–");
  $("done").value = state.done ?? 0;
  $("figures").hidden = $("done").hidden = !sign.name;
  $("verdict").hidden = !sign.verdict || state.at_pins_mm !== undefined;
  $("notices").hidden = !sign.notices.length || state.at_pins_mm !== undefined;
  showPieces(made);
  showChosen(made);
  showPoint(made.includes(state.piece) ? undefined : piece, state.at_cutter_mm, state.at_pins_mm);
}
