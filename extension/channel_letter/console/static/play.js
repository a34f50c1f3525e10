// The Play tab: a piece at a time, with a slider over its machine time.

import { $, act, el, get, setText, word } from "./api.js";
import { setScene, showScene } from "./play-scene.js";
import { machineAt, secondsAt, slides, stripBeyondPins, turnsAt } from "./play-shape.js";
import { buildReel, fillReel, showInReel } from "./reel.js";
import { inUnit, shortLength, unit } from "./units.js";

const SPEEDS = [1, 5, 20, 100];
const CONTACT_REACH_MM = 10; // the strip is looked at in steps, so a contact is shown this far either side
const LOOKS = 60; // at so many places along a piece, to see how far it swings
const FOLD_LOOKS = 8; // and so many in each fold
let film = { pieces: [] };
let wanted;
let isAsked = false; // to start as soon as there is something to play
let hasProgram = false;
let shown; // the piece, with its span of machine time and its slides
let seconds = 0;
let speed = 20;
let frame = null;

const outAt = (x) => x - shown.piece.from_mm - film.to_head_mm;
const tableLength = (mm) => (unit === "in" ? `${Math.ceil(inUnit(Math.round(mm)))} in` : `${10 * Math.ceil(Math.round(mm) / 10)} mm`);
const clock = (time) => `${Math.floor(Math.round(time) / 60)}:${`${Math.round(time) % 60}`.padStart(2, "0")}`;

const shapeAt = (out, time) => stripBeyondPins(shown.piece.arcs, out, turnsAt(shown.piece.folds, time));

function everyShape({ length_mm, folds }) {
  const shares = (count) => Array.from({ length: count + 1 }, (_, index) => index / count);
  const fed = shares(LOOKS).map((share) => shapeAt(share * length_mm, secondsAt(film.moves, share * length_mm - outAt(0))));
  const folding = ({ at_mm, from_s, to_s }) => shares(FOLD_LOOKS).map((share) => shapeAt(at_mm, from_s + share * (to_s - from_s)));
  return [...fed, ...folds.flatMap(folding), shapeAt(outAt(machineAt(film.moves, shown.to).x), shown.to)];
}

function choose(index) {
  const piece = film.pieces[index];
  shown = { index, piece, from: film.pieces[index - 1]?.until_s ?? 0, to: piece.until_s, slides: slides(piece.contacts) };
  seconds = shown.from;
  Object.assign($("slider"), { min: shown.from, max: shown.to });
  const share = (out) => (secondsAt(film.moves, out - outAt(0)) - shown.from) / (shown.to - shown.from);
  const tick = ({ from, to, against }) => {
    const node = el("button", { title: word(`touches_${against}`), onclick: () => seek(secondsAt(film.moves, from - outAt(0))) });
    Object.assign(node.style, { left: `${100 * share(from)}%`, width: `${100 * (share(to) - share(from))}%` });
    return node;
  };
  $("ticks").replaceChildren(...shown.slides.map(tick));
  for (const [each, chip] of [...$("reel").children].entries()) chip.classList.toggle("current", each === index);
  setText("hand-folds", piece.hand_folds);
  showInReel($("reel").children[index]);
  shown.reach = setScene(film, piece, everyShape(piece));
  draw();
}

function draw() {
  const { piece } = shown;
  const { x, ...tools } = machineAt(film.moves, seconds);
  const out = outAt(x);
  const cuts = film.cuts.filter(([time, at]) => time <= seconds && at > piece.from_mm + 0.1);
  const sliding = shown.slides.filter(({ from, to }) => from - CONTACT_REACH_MM <= out && out <= to + CONTACT_REACH_MM);
  const nearest = (one, other) => (Math.abs(other.out_mm - out) < Math.abs(one.out_mm - out) ? other : one);
  const touching = sliding.map(({ contacts }) => contacts.reduce(nearest));
  showScene({ out, points: shapeAt(out, seconds), grooves: cuts.map(([, at]) => at - piece.from_mm), touching, ...tools });
  $("slider").value = seconds;
  setText("play-out", `${shortLength(Math.min(Math.max(out, 0), piece.length_mm))} / ${shortLength(piece.length_mm)} ${unit}`);
  setText("play-time", `${clock(seconds - shown.from)} / ${clock(shown.to - shown.from)}`);
  setText("table", word("table", Object.fromEntries(Object.entries(shown.reach).map(([way, mm]) => [way, tableLength(mm)]))));
  setText("contact", sliding.map(({ against }) => word(`touches_${against}`)).join(" "));
}

function seek(time) {
  pause();
  seconds = time;
  draw();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  setText("play-pause", word("play"));
}

function play() {
  if (seconds >= shown.to - 1e-3) choose((shown.index + 1) % film.pieces.length);
  setText("play-pause", word("pause"));
  let before;
  const step = (now) => {
    seconds = Math.min(seconds + (speed * Math.min(now - (before ?? now), 100)) / 1000, shown.to);
    before = now;
    draw();
    // The machine too waits after each piece.
    if (seconds < shown.to) frame = requestAnimationFrame(step);
    else pause();
  };
  frame = requestAnimationFrame(step);
}

async function fetchFilm() {
  const key = wanted;
  const fetched = await get("film").catch(() => null);
  if (!fetched) wanted = undefined;
  if (!fetched || key !== wanted) return;
  film = { ...fetched, key, cuts: fetched.moves?.filter((move) => move[3]) };
  pause();
  shown = undefined;
  $("no-film").hidden = Boolean(film.pieces.length);
  for (const id of ["scene", "inset", "play-key", "transport"]) $(id).toggleAttribute("hidden", !film.pieces.length);
  setText("contact", "");
  $("head-dot").hidden = !film.head;
  $("head-dot").className = film.head?.is_pair ? "" : "finger";
  const chip = ({ number, name, contacts }, index) => {
    const onclick = () => {
      pause();
      choose(index);
    };
    return el("button", { title: name, class: contacts.length > 0 && "touches", onclick }, el("span", {}, number), name);
  };
  fillReel($("reel"), film.pieces.map(chip));
  if (film.pieces.length) choose(0);
  playIfAsked();
}

function playIfAsked() {
  if (!isAsked || !shown) return;
  isAsked = false;
  if (frame === null) play();
}

async function playSample() {
  isAsked = true;
  $("no-film").setAttribute("aria-busy", true);
  await act("sample");
  $("no-film").removeAttribute("aria-busy");
}

/** Plays the program that is open, or else the sample. */
export function playAtOnce() {
  isAsked = true;
  if (!hasProgram) playSample();
  else if (film.key === wanted) playIfAsked();
}

export function buildPlay() {
  buildReel($("reel"));
  $("sample").onclick = playSample;
  $("play-pause").onclick = () => (frame === null ? play() : pause());
  $("slider").oninput = () => seek($("slider").valueAsNumber);
  $("speed").append(...SPEEDS.map((each) => el("option", { value: each, selected: each === speed }, `× ${each}`)));
  $("speed").onchange = () => (speed = Number($("speed").value));
}

export function showPlay({ tab, job, sample, made, phase, busy }) {
  if (tab !== "play") {
    isAsked = false;
    return pause();
  }
  hasProgram = Boolean(made) || sample;
  $("sample").disabled = busy;
  $("not-the-machine").hidden = !busy;
  if (`${job} ${sample}` !== wanted && phase !== "gone") {
    wanted = `${job} ${sample}`;
    fetchFilm();
  }
  if (shown) draw();
}
