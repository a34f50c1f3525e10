// The Calibrate tab: the choice of coil and step. The server describes the steps.
import { arcsPanel } from "./calibration-arcs.js";
import { fieldInput, readingsForm, sketch, stageItem } from "./calibration-parts.js";

export function mount(root, api) {
  const { el, word } = api;
  const head = el("div", { class: "cal-head" });
  const nav = el("nav", { class: "cal-steps" });
  const hint = el("p", { class: "cal-hint" });
  const body = el("div", { class: "card cal-step" });
  const page = {
    api,
    view: null,
    step: "coil",
    units: null, // the shop's, until another is chosen here
    side: "left",
    method: "u",
    rolled: {}, // for each side, the angle of an arc that is rolled but not yet measured
    machine: {},
    waiting: false,
    message: el("div", { role: "status" }),
    post: (route, request) =>
      api.post(`calibration/${route}`, { stock: page.view?.stock.name, units: page.units, step: page.step, ...request }),
    attempt,
    save,
    draw,
  };
  root.append(head, nav, hint, body);
  api.onState((state) => {
    const newJob = page.view && state.job !== page.machine.job;
    const newUnit = page.view && page.machine.unit && state.unit !== page.machine.unit;
    page.machine = state;
    enable();
    if (newUnit) load(page.view.stock.name).catch(api.complain);
    // A program that has just been opened names the strip that is now in the machine.
    if (newJob && !page.waiting) load(null).catch(api.complain);
  });
  load(null).catch(api.complain);

  async function load(stock) {
    const unit = page.view?.unit.name;
    page.view = await page.post("view", { stock });
    if (page.view.unit.name !== unit) page.units = page.view.unit.name;
    draw();
  }

  function tell(kind, sentences, ...buttons) {
    page.message.className = `cal-message ${kind}`;
    page.message.replaceChildren(...sentences.map((text) => el("p", {}, text)), ...buttons);
    page.message.scrollIntoView({ block: "nearest" });
  }

  function hush() {
    page.message.className = "";
    page.message.replaceChildren();
  }

  // One request at a time, so that a double click neither moves nor saves twice.
  async function attempt(work) {
    if (page.waiting) return;
    page.waiting = true;
    hush();
    enable();
    try {
      await work();
    } catch (error) {
      tell("refused", [error.message]);
    } finally {
      page.waiting = false;
      enable();
    }
  }

  function save(route, request) {
    return attempt(async () => {
      const answer = await page.post(route, request);
      if (!answer.saved) {
        const correct = el("button", { class: "primary", onclick: hush }, word("cal.correct"));
        const sure = el("button", { onclick: () => save(route, { ...request, sure: true }) }, word("cal.sure"));
        return tell("suspect", answer.said, correct, sure);
      }
      if (route === "record" && page.step === "arcs") delete page.rolled[page.side];
      await load(answer.stock);
      const steps = page.view.steps;
      const next = steps[steps.findIndex((step) => step.key === page.step) + 1];
      if (answer.repeat) {
        const again = el("button", { class: "primary", onclick: () => open(page.step) }, word("cal.repeat"));
        return tell("again", answer.said, again);
      }
      const finished = next && (page.step !== "arcs" || page.view.sides.every((side) => side.next === null));
      const onward = () => el("button", { onclick: () => open(next.key) }, word("cal.next", { title: next.title }));
      tell("saved", answer.said, ...(finished ? [onward()] : []));
    });
  }

  function open(key) {
    if (page.waiting) return;
    page.step = key;
    hush();
    draw();
    root.scrollTop = 0;
  }

  function enable() {
    const { connected, homed, here } = page.machine;
    const moves = root.querySelectorAll("button.cal-move");
    for (const button of moves) button.disabled = !here?.may.includes("jog") || page.waiting;
    for (const select of head.querySelectorAll("select")) select.disabled = page.waiting;
    hint.textContent = connected ? word("cal.unhomed") : word("cal.offline");
    hint.hidden = !moves.length || Boolean(connected && homed);
  }

  function draw() {
    const { stock, stocks, steps } = page.view;
    const options = (names) => names.map((name) => el("option", { value: name }, name));
    const coils = el("select", { name: "stock", onchange: () => choose(coils) }, ...options(stocks));
    const units = el("select", { name: "units", onchange: () => relabel(units.value) }, ...options(["mm", "cm", "in"]));
    [coils.value, units.value] = [stock.name, page.units];
    head.replaceChildren(
      el("label", {}, word("cal.stock"), coils),
      el("strong", {}, stock.size),
      el("label", {}, word("cal.units"), units),
    );
    nav.replaceChildren(
      ...steps.map((step) => {
        const attributes = { "aria-current": String(step.key === page.step), onclick: () => open(step.key) };
        return el("button", attributes, el("span", {}, step.title), el("small", {}, step.present));
      }),
    );
    const step = steps.find((each) => each.key === page.step);
    body.replaceChildren(el("h2", {}, step.title), el("p", { class: "cal-purpose" }, step.purpose), ...panel(step));
    enable();
  }

  async function choose(coils) {
    page.rolled = {};
    await attempt(() => load(coils.value));
    coils.value = page.view.stock.name;
  }

  function relabel(units) {
    page.units = units;
    for (const unit of root.querySelectorAll(".cal-unit.length")) unit.textContent = units;
  }

  function panel(step) {
    const { stock, steps } = page.view;
    if (step.changes === "coil" && !stock.own) {
      const first = el("button", { class: "primary", onclick: () => open("coil") }, steps[0].title);
      return [el("p", {}, word("cal.shipped")), first, page.message];
    }
    if (step.key === "arcs") return arcsPanel(page, step);
    const form = readingsForm(page, step.fields.map((field) => fieldInput(page, field)));
    const stages = step.stages.map((_, number) => stageItem(page, step, number, form));
    const work = el("div", {}, el("ol", {}, ...stages), form);
    return [el("div", { class: "cal-work" }, work, sketch(page, step.sketch)), page.message];
  }

  // A warning is about the readings as they were.
  body.addEventListener("input", () => page.message.classList.contains("suspect") && hush());
}
