// One step: its stages with their moves, and its sketch, boxes and Save.

export function stepPanel(page, step) {
  const { el, word } = page.api;
  const { series } = step;
  const known = page.correcting?.entries ?? step.unread ?? series?.next ?? {};
  const piece = series ? step.fields.slice(0, 2).map((field) => fieldInput(page, field, known)) : [];
  const entries = () => Object.fromEntries(new FormData(form));
  const measure = el("div", { class: "cal-measure" });
  const stages = el("ol");
  const goOn = series && !page.correcting && moveButton(page, series.go_on, "test", saveAndGoOn);
  const save = el("button", { type: "submit" }, word(page.correcting ? "cal.saveCorrection" : "cal.save"));
  const cancel = page.correcting && el("button", { type: "button", onclick: () => page.open(step.key) }, word("cancel"));
  const following = page.view.steps.find(({ key }) => key === page.view.next && key !== step.key);
  const isBehind = following && step.done && !step.unread && !page.correcting;
  const onward = isBehind && el("button", { type: "button", class: "primary", onclick: () => page.open(following.key) }, word("cal.next", following));
  const onsubmit = (event) => {
    event.preventDefault();
    page.save("record", { entries: entries(), corrects: page.correcting?.number });
  };
  const purpose = el("p", { class: "cal-purpose" }, step.purpose, " ", unmeasured(page, step));
  const work = el("div", {}, purpose, series && el("div", { class: "cal-row" }, piece), stages);
  const buttons = el("div", { class: "cal-row" }, save, goOn, cancel, onward);
  const form = el("form", { class: "cal-work", onsubmit }, work, el("div", {}, measure, buttons));

  const ways = [step.fields.slice(piece.length), ...step.other_ways];
  measureBy(Math.max(ways.findIndex((way) => way.some(({ key }) => key in known)), 0));
  form.addEventListener("change", ({ target }) => {
    if (!series || target.name !== "side" || page.correcting) return;
    form.elements.pin.value = series.angles[target.value] ?? "";
    reach(0);
  });
  const test = step.stages.findIndex((stage) => stage.is_test);
  reach(page.correcting ? step.stages.length : step.unread && test >= 0 ? test + 1 : 0);
  if (onward) {
    for (const button of form.querySelectorAll(".primary")) button.classList.toggle("primary", button === onward);
    page.advise(step.title, word("cal.measured", { button: onward.textContent }));
  }
  page.takeFirstMove = () => take(0, false, true);
  return form;

  function measureBy(chosen) {
    const way = ways[chosen];
    const names = ways.map((each, value) => el("option", { value, selected: value === chosen }, each.map(({ label }) => label).join(" + ")));
    const onchange = ({ target }) => measureBy(Number(target.value));
    measure.replaceChildren(
      sketch(page, chosen ? way[0].key === "chord" && step.chord_sketch : step.sketch),
      el("div", { class: "cal-row" }, way.map((field) => fieldInput(page, field, known))),
    );
    form.querySelector(".cal-way")?.remove();
    if (ways.length > 1) work.append(el("label", { class: "cal-way" }, word("cal.method"), el("select", { onchange }, names)));
  }

  /** Shows the stages with that one's move as the next thing to do, or else its nudges once `hasMoved`. */
  function reach(number, hasMoved = false) {
    const stage = step.stages[number];
    const isNudging = stage?.nudge && (hasMoved || !stage.move);
    if (onward) onward.hidden = number > 0 || hasMoved;
    const moving = isNudging ? number + 1 : number;
    const nextMove = step.stages[moving]?.move;
    stages.replaceChildren(...step.stages.map((each, index) => stageItem(each, index, index === moving, isNudging && index === number)));
    const left = series && Object.values(series.counts).reduce((sum, count) => sum + Math.max(series.a_side - count, 0), 0);
    const goesOn = goOn && !nextMove && left > 1;
    if (goOn) Object.assign(goOn, { hidden: !goesOn, className: "cal-move primary" });
    const then = nextMove ?? (goesOn ? series.go_on : save.textContent);
    save.classList.toggle("primary", !nextMove && !goesOn);
    const advice = isNudging ? "cal.nudge" : nextMove ? "cal.press" : "cal.type";
    page.advise(headline(), word(advice, { button: then }));
  }

  function headline() {
    const side = form.elements.side?.value;
    if (page.correcting) return word("cal.correcting", { number: page.correcting.number });
    if (!series || series.angles[side] == null) return step.title;
    const number = series.counts[side] + 1;
    const counted = { title: step.title, side: page.view.directions[side], number, count: Math.max(number, series.a_side) };
    return word("cal.piece", counted);
  }

  function stageItem({ text, move, nudge }, number, isNext, isNudging) {
    const button = move && moveButton(page, move, "test", () => take(number));
    if (button && isNext) button.classList.add("primary");
    const jog = (distance) => () =>
      page.attempt(async () => {
        form.elements[nudge.field].value = (await page.post("nudge", { stage: number, distance })).reading;
      });
    const row = (label, sign) =>
      el(
        "div",
        { class: "cal-nudges", role: "group", "aria-label": label, title: label },
        nudge.sizes.map(([size, text]) => moveButton(page, `${sign > 0 ? "+" : "−"}${text}`, "jog", jog(sign * size))),
      );
    const nudges = nudge && (isNudging || !move) && [row(word("cal.toward"), 1), row(word("cal.back"), -1)];
    return el("li", {}, el("p", {}, text), button, nudges);
  }

  function take(number, sure = false, keepsMessage = false) {
    const work = async () => {
      const { question } = await page.post("move", { stage: number, entries: entries(), sure });
      if (question) return page.tell("suspect", [question], moveButton(page, word("cal.off"), "test", () => take(number, true)));
      if (step.stages[number].is_test) step.unread = series ? { side: entries().side, pin: entries().pin } : {};
      if (step.stages[number].nudge) reach(number, true);
      else reach(number + 1);
    };
    return page.attempt(work, keepsMessage);
  }

  async function saveAndGoOn() {
    const isSaved = await page.save("record", { entries: entries() });
    if (isSaved && page.step === step.key) page.takeFirstMove();
  }
}

function unmeasured(page, { key, done, present, series }) {
  return !done && present && !series && key !== "coil" && key !== "proof" && page.api.word("cal.unmeasured", { present });
}

function fieldInput(page, field, known) {
  const { el } = page.api;
  const value = known[field.key] ?? field.default;
  const letter = field.letter && el("b", { class: "cal-letter" }, field.letter);
  const sides = () => Object.entries(page.view.directions).map(([key, name]) => el("option", { value: key, selected: key === value }, name));
  const unit = el("span", { class: `cal-unit ${field.kind}` }, { length: page.units, angle: "°" }[field.kind]);
  const box =
    field.kind === "side"
      ? el("select", { name: field.key }, !value && el("option", { value: "" }), sides())
      : el("input", { name: field.key, value, autocomplete: "off", spellcheck: "false" });
  return el("label", { class: "cal-field" }, el("span", {}, letter, field.label), el("span", { class: "cal-box" }, box, unit));
}

function sketch(page, drawing) {
  if (!drawing) return "";
  const { svg, word } = page.api;
  const attributes = { class: "cal-sketch", viewBox: drawing.box, role: "img", "aria-label": word("cal.sketch") };
  return svg("svg", attributes, ...drawing.shapes.map((shape) => svg(...shape)));
}

/** `needs` is the action that the machine must allow. */
function moveButton(page, label, needs, work) {
  const onclick = (event) => {
    event.currentTarget.blur(); // so that Enter or Space cannot repeat the move
    // The second half of a double click may land on a button that the first half brought up.
    if (needs === "jog" || event.detail < 2) work();
  };
  return page.api.el("button", { class: "cal-move", type: "button", "data-needs": needs, onclick }, label);
}
