// Talking to the console's server, and making elements. Text never becomes HTML.

let words = {};
let complaintTimer;
let lastInTurn = Promise.resolve();
const shown = { trouble: "", complaint: "" };

export const $ = (id) => document.getElementById(id);

async function ask(route, options) {
  const response = await fetch(route, options).catch(() => Promise.reject(new Error(word("gone"))));
  const answer = await response.json().catch(() => ({ error: response.statusText }));
  if (answer.error) throw new Error(answer.error);
  return answer;
}

export const get = (route) => ask(route);

export const post = (route, body = {}) =>
  ask(route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

/** A post whose refusal is shown to the operator. */
export function act(route, body) {
  complain("");
  return post(route, body).catch(complain);
}

/** As `act`, but each waits for the one before. They keep their order, and leave connections free for Hold. */
export const actInTurn = (route, body) => (lastInTurn = lastInTurn.then(() => act(route, body)));

export function complain(error) {
  clearTimeout(complaintTimer);
  shown.complaint = error.message ?? error;
  if (shown.complaint) complaintTimer = setTimeout(() => complain(""), 20000);
  showTrouble(shown.trouble);
}

export function showTrouble(trouble) {
  shown.trouble = trouble;
  const text = [...new Set([trouble, shown.complaint])].filter(Boolean).join("\n");
  setText("trouble", text);
  $("trouble").hidden = !text;
}

export async function loadWords() {
  const all = await get("words");
  words = all.words;
  document.documentElement.lang = all.language;
  for (const node of document.querySelectorAll("[data-word]")) node.textContent = word(node.dataset.word);
  for (const node of document.querySelectorAll("[data-tip]")) node.title = word(node.dataset.tip);
  for (const node of document.querySelectorAll("[data-label]")) node.ariaLabel = word(node.dataset.label);
  return all;
}

export function word(key, fields = {}, own = {}) {
  return (own[key] ?? words[key] ?? key).replace(/\{(\w+)\}/g, (whole, name) => fields[name] ?? whole);
}

/** Leaves equal text alone, so that a screen reader does not repeat it. */
export function setText(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

/** As `setText`, with a patch of its colour before each #rrggbb. */
export function setColouredText(id, text) {
  const part = (words, index) => {
    if (index % 2 === 0) return words;
    const node = el("span", { class: "colour" }, words);
    node.style.setProperty("--colour", words);
    return node;
  };
  rebuild($(id), text, () => text.split(/(#[0-9a-f]{6}\b)/).map(part));
}

/** Rebuilds a node only when `key` changes, so that a click or typing in it is not lost. */
export function rebuild(node, key, children) {
  const text = JSON.stringify(key);
  if (node.builtFor === text) return;
  node.builtFor = text;
  node.replaceChildren(...children());
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return node;
}

export const el = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
