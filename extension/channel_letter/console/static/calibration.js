// The Calibrate tab: the choice of coil and step, and what the banner says of it. The server describes the steps.
import { arcsExtras } from "./calibration-arcs.js";
import { readingsList } from "./calibration-readings.js";
import { stepPanel } from "./calibration-step.js";

const AT_REST = ["unhomed", "unloaded", "coil", "unzeroed", "calibrating"];

export function mount(root, api) {
  const { el, word } = api;
  const head = el("div", { class: "cal-head" });
  const nav = el("nav", { class: "cal-steps" });
  const body = el("div", { class: "card cal-step" });
  const page = {
    api,
    view: null,
    step: null,
    units: null, // the shop's, until another is chosen here
    correcting: null, // the reading that is in the boxes
    takeFirstMove: null, // of the step that is shown
    machine: {},
    waiting: false,
    message: el("div", { role: "status" }),
    post: (route, request) =>
      api.post(`calibration/${route}`, { stock: page.view?.stock.name, units: page.units, step: page.step, ...request }),
    advise,
    attempt,
    tell,
    hush,
    save,
    open,
  };
  root.append(nav, body, head);
  api.onState((state) => {
    const newJob = page.view && state.job !== page.machine.job;
    const newUnit = page.view && page.machine.unit && state.unit !== page.machine.unit;
    page.machine = state;
    enable();
    if (newUnit) reload(page.view.stock.name).catch(api.complain);
    // A program that has just been opened names the strip that is now in the machine.
    if (newJob && !page.waiting) reload(null).catch(api.complain);
  });
  reload(null).catch(api.complain);

  async function load(stock) {
    const unit = page.view?.unit.name;
    page.view = await page.post("view", { stock });
    if (page.view.unit.name !== unit) page.units = page.view.unit.name;
  }

  async function reload(stock) {
    const before = page.view?.stock.name;
    await load(stock);
    const stays = page.view.stock.name === before && page.view.steps.some((step) => step.key === page.step);
    draw(stays ? page.step : page.view.next);
  }

  // The machine's own needs come first, except that a coil must have its name before it is loaded.
  function advise(headline, detail) {
    const isNaming = page.step === "coil" && !page.view.stock.own;
    const naming = { phase: "naming", offers: [] };
    api.lead(({ phase }) => (isNaming ? AT_REST.includes(phase) && { headline, detail, ...naming } : phase === "calibrating" && { headline, detail }));
    enable();
  }

  function tell(kind, sentences, ...buttons) {
    page.message.className = `cal-message ${kind}`;
    page.message.replaceChildren(el("p", {}, sentences.join(" ")), ...buttons);
    page.message.scrollIntoView({ block: "nearest" });
  }

  function hush() {
    page.message.className = "";
    page.message.replaceChildren();
  }

  // One request at a time, so that a double click neither moves nor saves twice.
  async function attempt(work, keepsMessage = false) {
    if (page.waiting) return;
    page.waiting = true;
    if (!keepsMessage) hush();
    enable();
    try {
      return await work();
    } catch (error) {
      tell("refused", [error.message]);
    } finally {
      page.waiting = false;
      enable();
    }
  }

  /** Resolves to true if it was saved with no question. */
  function save(route, request) {
    const button = (key, onclick, isUsual) => el("button", { name: key, class: isUsual && "primary", onclick }, word(`cal.${key}`));
    const withIt = (more) => () => save(route, { ...request, ...more });
    return attempt(async () => {
      const answer = await page.post(route, request);
      if (answer.correction) {
        const other = answer.may_be_new ? button("newTest", withIt({ again: true })) : button("correct", hush);
        return tell("suspect", answer.said, button("correction", withIt(answer.correction)), other);
      }
      if (!answer.saved) {
        return tell("suspect", answer.said, button("correct", hush, true), button("sure", withIt({ sure: true })));
      }
      const key = page.step;
      await load(answer.stock);
      const { title, done } = page.view.steps.find((step) => step.key === key);
      const goesOn = route === "record" && !request.corrects && done;
      draw(goesOn ? page.view.next : key);
      const undo = route === "remove" ? [button("undo", () => save("restore", request))] : [];
      const back = page.step === key ? [] : [button("readings", () => open(key))];
      tell(answer.repeat ? "again" : "saved", [`${title}:`, ...answer.said], ...undo, ...back);
      return true;
    });
  }

  function open(key, correcting = null) {
    if (page.waiting) return;
    hush();
    draw(key, correcting);
  }

  function enable() {
    const may = page.machine.here?.may ?? [];
    for (const button of root.querySelectorAll(".cal-move")) button.disabled = page.waiting || !may.includes(button.dataset.needs);
    for (const select of head.querySelectorAll("select")) select.disabled = page.waiting;
    root.ariaBusy = page.waiting;
  }

  /** With no key, every step is done. */
  function draw(key, correcting = null) {
    const { stock, stocks, steps, verdict } = page.view;
    Object.assign(page, { step: key ?? steps.at(-1).key, correcting });
    const options = (names) => names.map((name) => el("option", { value: name }, name));
    const coils = el("select", { name: "stock", onchange: () => choose(coils) }, ...options(stocks));
    const units = el("select", { name: "units", onchange: () => relabel(units.value) }, ...options(["mm", "cm", "in"]));
    [coils.value, units.value] = [stock.name, page.units];
    head.replaceChildren(
      el("label", {}, word("cal.stock"), coils),
      el("strong", {}, stock.size),
      el("label", {}, word("cal.units"), units),
    );
    nav.replaceChildren(...steps.map(stepButton));
    const step = steps.find((each) => each.key === page.step);
    if (step.changes === "coil" && !stock.own) {
      const first = el("button", { class: "primary", onclick: () => open("coil") }, steps[0].title);
      body.replaceChildren(page.message, el("p", {}, word("cal.shipped")), first);
      advise(step.title, word("cal.shipped"));
    } else {
      const extras = step.key === "arcs" ? arcsExtras(page) : [];
      body.replaceChildren(page.message, stepPanel(page, step), ...readingsList(page, step), ...extras);
    }
    // The first step is where the coil is chosen.
    if (step.key === "coil") body.prepend(head);
    else root.append(head);
    if (!key) advise(word("cal.finished"), verdict);
    root.scrollTop = 0;
    enable();
  }

  function stepButton({ key, title, done, present, series }) {
    const attributes = { name: key, class: done && "done", "aria-current": String(key === page.step), onclick: () => open(key) };
    return el("button", attributes, el("span", {}, title), el("small", {}, done || series ? present : word("cal.toDo")));
  }

  async function choose(coils) {
    await attempt(() => reload(coils.value));
    coils.value = page.view.stock.name;
  }

  function relabel(units) {
    page.units = units;
    for (const unit of root.querySelectorAll(".cal-unit.length")) unit.textContent = units;
  }

  // A question is about the readings as they were.
  body.addEventListener("input", () => page.message.classList.contains("suspect") && hush());
}
