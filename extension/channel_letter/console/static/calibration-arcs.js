// The step that rolls test arcs, with its curves, its tables and its import.
import { chart } from "./calibration-chart.js";
import { chooser, entriesOf, fieldInput, readingsForm, sketch, stageItem } from "./calibration-parts.js";

const METHODS = { u: ["opening", "depth"], chord: ["chord", "height"], radius: ["radius"], diameter: ["diameter"] };
const LARGEST_FILE = 256 * 1024;

export function arcsPanel(page, step) {
  const { el, word } = page.api;
  const { sides, unit } = page.view;
  const fields = Object.fromEntries([...step.fields, ...step.other_fields].map((field) => [field.key, field]));
  const side = sides.find((each) => each.direction === page.side);
  const directions = Object.fromEntries(sides.map((each) => [each.direction, each.title]));
  const number = side.rows.length + 1;
  const count =
    side.next === null ? word("cal.enough") : word("cal.arc", { number, count: Math.max(number, page.view.arcs_a_side) });
  const setup = el(
    "div",
    { class: "cal-form" },
    chooser(page, fields.side.label, directions, page.side, (direction) => {
      page.side = direction;
      page.message.replaceChildren();
      page.draw();
    }),
    fieldInput(page, fields.pin, page.rolled[page.side] ?? side.next ?? ""),
    el("strong", {}, count),
  );
  const arc = () => ({ side: page.side, ...entriesOf(setup) });
  const roll = () => {
    page.rolled[page.side] = arc().pin;
    return arc();
  };

  const sizes = el("span", { class: "cal-form" });
  const drawing = el("div");
  const measureBy = (method) => {
    page.method = method;
    drawing.replaceChildren(sketch(page, { u: step.sketch, chord: step.chord_sketch }[method]) ?? "");
    sizes.replaceChildren(...METHODS[method].map((key) => fieldInput(page, fields[key])));
  };
  measureBy(page.method);
  const methods = Object.fromEntries(Object.keys(METHODS).map((method) => [method, word(`cal.by.${method}`)]));
  const form = readingsForm(page, [sizes], arc);
  const stages = step.stages.map((_, stage) => stageItem(page, step, stage, form, roll));
  return [
    setup,
    el("ol", {}, ...stages),
    chooser(page, word("cal.method"), methods, page.method, measureBy),
    el("div", { class: "cal-work" }, form, drawing),
    page.message,
    chart(page.api, sides, unit),
    el("div", { class: "cal-sides" }, ...sides.map((each) => sideTable(page, each))),
    importer(page, directions),
  ];
}

function sideTable(page, side) {
  const { el, word } = page.api;
  const { unit } = page.view;
  const rows = side.rows.map((row) => {
    const entries = { side: side.direction, pin: `${row.pin_deg}`, radius: `${row.radius_mm}` };
    const label = word("cal.remove");
    const remove = el("button", { title: label, "aria-label": label, onclick: () => page.save("remove", { entries }) }, "×");
    const error = row.left_out_percent;
    const cells = [
      `${row.pin_deg}`,
      ...[row.radius_mm, row.fitted_mm].map((mm) => (mm / unit.mm).toFixed(unit.name === "mm" ? 1 : 3)),
      error === null ? "" : `${error < 0 ? "−" : "+"}${Math.abs(error).toFixed(1)}`,
      remove,
    ];
    return el("tr", { class: row.warning ? "cal-suspect" : "" }, ...cells.map((cell) => el("td", {}, cell)));
  });
  const heads = ["cal.pin", "cal.radius", "cal.fitted", "cal.leftOut"].map((key) =>
    el("th", {}, word(key, { unit: unit.name })),
  );
  return el(
    "section",
    {},
    el("h3", { class: `cal-${side.direction}` }, side.title),
    ...(rows.length ? [el("table", {}, el("tr", {}, ...heads, el("th", {})), ...rows)] : []),
    el("p", {}, side.verdict),
    ...side.rows.filter((row) => row.warning).map((row) => el("p", { class: "cal-suspect" }, row.warning)),
  );
}

function importer(page, directions) {
  const { el, word, complain } = page.api;
  const options = Object.entries({ "": word("cal.import.sign"), ...directions });
  const side = el("select", {}, ...options.map(([value, text]) => el("option", { value }, text)));
  const fromTouch = el("input", { type: "checkbox" });
  const onchange = async () => {
    const [file] = picker.files;
    if (!file) return;
    const bytes = file.size <= LARGEST_FILE && new Uint8Array(await file.arrayBuffer());
    picker.value = ""; // so that the same file can be chosen again once it is corrected
    if (!bytes) return complain(new Error(word("cal.import.large", { file: file.name })));
    const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
    page.save("import", { file: file.name, base64, side: side.value, from_touch: fromTouch.checked });
  };
  const picker = el("input", { type: "file", accept: ".csv,.tsv,.txt", hidden: "", onchange });
  return el(
    "details",
    {},
    el("summary", {}, word("cal.import")),
    el("p", {}, word("cal.import.help")),
    el(
      "div",
      { class: "cal-form" },
      el("label", { class: "cal-field" }, word("cal.import.side"), side),
      el("label", { class: "cal-box" }, fromTouch, word("cal.import.touch")),
      el("button", { type: "button", onclick: () => picker.click() }, word("cal.import.choose")),
      picker,
    ),
  );
}
