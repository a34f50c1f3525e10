// The page: follows the server's state, and wires up the run buttons, the Hold keys and the tabs.

import { $, act, actInTurn, complain, el, loadWords, post, setColouredText, setText, showTrouble, svg, word } from "./api.js";
import { soundWarning } from "./beeper.js";
import { followState, take } from "./forms.js";
import { buildJob, showJob } from "./job.js";
import { buildPanel, showPanel } from "./panel.js";
import { buildPlay, showPlay } from "./play.js";
import { showQuestions } from "./questions.js";
import { setUnit } from "./units.js";
import { showWiring } from "./wiring.js";

const TABS = { "job-tab": "job", "play-tab": "play", "calibrate-tab": "calibration", "wiring-tab": "wiring" };
const MOVING = ["running", "moving", "warning"];
const allWords = await loadWords();
const listeners = [followState, showBanner, showButtons, showPanel, showQuestions, showJob, showPlay, showWiring, soundWarning];
let state;
let tab = "job";
let events;
let upload;
let calibrationIsMounted = false;
let calibrationLeads = () => null; // what that tab puts in the banner, once the machine needs nothing

/** Each tab has a next step of its own: `here`. */
function show(next) {
  const before = state?.here.phase;
  const here = next.tabs?.[tab] ?? next;
  state = { ...next, tab, here: { ...here, ...(tab === "calibration" && calibrationLeads(here)) } };
  if (state.here.phase !== before && !state.trouble) complain("");
  setUnit(state.unit);
  for (const listener of listeners) listener(state);
}

function showBanner({ here: { phase, headline, detail }, trouble, notes = [], spindle }) {
  document.body.dataset.phase = phase;
  document.title = `${headline} · Channel Letter`;
  setText("headline", headline);
  setColouredText("detail", detail);
  setText("notes", notes.join("\n"));
  $("notes").hidden = !notes.length;
  $("spindle").hidden = !spindle;
  showTrouble(detail && trouble.startsWith(detail) ? "" : trouble);
}

function showButtons({ phase, busy, resumable, port, unit, stop_note = "" }) {
  document.body.classList.toggle("playing", tab === "play" && !port);
  $("resume").disabled = !(busy && resumable);
  $("hold").classList.toggle("quiet", !MOVING.includes(phase));
  $("stop").classList.toggle("quiet", !busy);
  setText("stop-note", stop_note);
  $("open").disabled = busy || phase === "gone";
  $("disconnect").hidden = !port;
  $("disconnect").disabled = busy;
  for (const button of $("units").children) button.setAttribute("aria-pressed", button.value === unit);
}

async function openFile(file) {
  const request = { name: file.name, size: file.size };
  const mine = (upload = actInTurn("announce", request));
  const announced = await mine;
  if (!announced) return;
  if (file.size <= allWords.largest_bytes) {
    const reader = new FileReader();
    await new Promise((resolve) => {
      reader.onloadend = resolve;
      reader.readAsDataURL(file);
    });
    request.base64 = reader.result?.split(";base64,")[1] ?? "";
  }
  if (upload === mine) await act("upload", { ...request, job: announced.job });
}

function showGone(key) {
  const gone = { phase: "gone", headline: word(key), detail: word(`${key}_detail`), trouble: "" };
  const unknown = { tabs: null, offers: [], may: [], notes: [], coil: null, spindle: false, stop_note: "" };
  show({ ...state, ...gone, connected: false, busy: false, port: null, position: null, lamps: [], board: "", ...unknown });
}

function listen() {
  events = new EventSource("events");
  events.onmessage = (event) => show(JSON.parse(event.data));
  events.onerror = () => showGone("gone");
  events.addEventListener("displaced", () => {
    events.close();
    showGone("displaced");
  });
}

/** In a box, Space is a space only while nothing moves. */
function isHoldKey({ key, target }) {
  const isInBox = target.matches?.("textarea, input:not([type=range])");
  return key === "Escape" || (key === " " && (!isInBox || MOVING.includes(state?.phase)));
}

async function chooseTab(chosen) {
  tab = chosen;
  for (const [id, section] of Object.entries(TABS)) {
    $(id).setAttribute("aria-selected", section === chosen);
    $(section).hidden = section !== chosen;
  }
  if (state) show(state);
  if (chosen !== "calibration" || calibrationIsMounted) return;
  calibrationIsMounted = true;
  const { mount } = await import("./calibration.js");
  const onState = (listener) => {
    listeners.push(listener);
    if (state) listener(state);
  };
  const ownWord = (key, fields) => word(key, fields, allWords.calibration);
  const lead = (leads) => {
    calibrationLeads = leads;
    show(state);
  };
  mount($("calibration"), { post, complain, el, svg, onState, lead, word: ownWord });
}

buildJob();
buildPanel();
buildPlay();
$("start").onclick = () => take("start", { job: state.job });
for (const button of $("units").children) button.onclick = () => act("units", { unit: button.value });
for (const name of ["hold", "resume", "stop", "disconnect"]) $(name).onclick = () => act(name);
for (const [id, section] of Object.entries(TABS)) $(id).onclick = () => chooseTab(section);
$("open").onclick = () => $("file").click();
$("file").onchange = () => {
  const [file] = $("file").files;
  $("file").value = "";
  if (file) openFile(file);
};

// Space must never press the button that happens to have the focus: that could be Resume.
for (const type of ["keydown", "keyup"]) {
  const onKey = (event) => {
    if (!isHoldKey(event)) return;
    event.preventDefault();
    if (type === "keydown" && !event.repeat) act("hold");
  };
  addEventListener(type, onKey, true);
}
// The second half of a double click would land on whatever the first half brought up.
const ignoreSecondClick = (event) => {
  if (event.detail < 2 || !event.target.closest("button:is(#offers *, #asking *, #chosen *, #setup *, #start, #resume)")) return;
  event.stopPropagation();
  event.preventDefault();
};
addEventListener("click", ignoreSecondClick, true);
// A stray Enter must not repeat the last click.
addEventListener("click", (event) => event.detail && event.target.closest("button")?.blur());
// A page kept for the Back button must not count as open.
addEventListener("pagehide", () => events.close());
addEventListener("pageshow", (event) => event.persisted && listen());
listen();
