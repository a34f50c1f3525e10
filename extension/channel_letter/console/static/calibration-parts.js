// The pieces that every calibration step is built from.

export function fieldInput(page, field, value = field.default) {
  const { el } = page.api;
  const input = el("input", { name: field.key, autocomplete: "off", spellcheck: "false" });
  input.value = value;
  const unit = { length: page.units, angle: "°", text: "" }[field.kind];
  const box = el("span", { class: "cal-box" }, input, el("span", { class: `cal-unit ${field.kind}` }, unit));
  const letter = field.letter && el("b", { class: "cal-letter" }, field.letter);
  return el("label", { class: "cal-field" }, el("span", {}, letter, field.label), box);
}

export function sketch(page, drawing) {
  if (!drawing) return null;
  const { svg, word } = page.api;
  const attributes = { class: "cal-sketch", viewBox: drawing.box, role: "img", "aria-label": word("cal.sketch") };
  return svg("svg", attributes, ...drawing.shapes.map((shape) => svg(...shape)));
}

export function entriesOf(...containers) {
  const inputs = containers.flatMap((container) => [...container.querySelectorAll("input")]);
  return Object.fromEntries(inputs.map((input) => [input.name, input.value]));
}

export function readingsForm(page, fields, more = () => ({})) {
  const { el, word } = page.api;
  const submit = (event) => {
    event.preventDefault();
    page.save("record", { entries: { ...entriesOf(form), ...more() } });
  };
  const save = el("button", { class: "primary", type: "submit" }, word("cal.save"));
  const form = el("form", { class: "cal-form", onsubmit: submit }, ...fields, save);
  return form;
}

function moveButton(page, label, work) {
  const onclick = (event) => {
    event.currentTarget.blur(); // so that Enter or Space cannot repeat the move
    page.attempt(work);
  };
  return page.api.el("button", { class: "cal-move", type: "button", onclick }, label);
}

export function stageItem(page, step, number, form, entries = () => ({})) {
  const { el, word } = page.api;
  const { text, move, nudge } = step.stages[number];
  const item = el("li", {}, el("p", {}, text));
  if (move) {
    const run = async () => {
      await page.post("move", { stage: number, entries: entries() });
      item.classList.add("done");
    };
    item.append(moveButton(page, move, run));
  }
  if (nudge) {
    const jog = (distance) => async () => {
      const { reading } = await page.post("nudge", { stage: number, distance });
      form.querySelector(`[name=${nudge.field}]`).value = reading;
    };
    const row = (label, sign) =>
      el(
        "div",
        { class: "cal-nudges" },
        el("span", {}, label),
        ...nudge.sizes.map(([size, text]) => moveButton(page, `${sign > 0 ? "+" : "−"}${text}`, jog(sign * size))),
      );
    item.append(row(word("cal.toward"), 1), row(word("cal.back"), -1));
  }
  return item;
}

// Buttons of which one is chosen. `options` maps each value to its label.
export function chooser(page, label, options, chosen, choose) {
  const { el } = page.api;
  const buttons = Object.entries(options).map(([value, text]) => {
    const onclick = () => {
      if (page.waiting) return;
      for (const other of buttons) other.setAttribute("aria-pressed", String(other === button));
      choose(value);
    };
    const button = el("button", { type: "button", "aria-pressed": String(value === chosen), onclick }, text);
    return button;
  });
  return el("div", { class: "cal-field", role: "group", "aria-label": label }, label, el("span", {}, ...buttons));
}
