// What the test arcs say: the curves, their tables, and the import of a file.
import { chart } from "./calibration-chart.js";

const LARGEST_FILE = 256 * 1024;

export function arcsExtras(page) {
  const { sides, unit, directions } = page.view;
  const tables = page.api.el("div", { class: "cal-sides" }, ...sides.map((each) => sideTable(page, each)));
  return [chart(page.api, sides, unit), tables, importer(page, directions)];
}

function sideTable(page, side) {
  const { el, word } = page.api;
  const { unit } = page.view;
  const rows = side.rows.map((row) => {
    const error = row.left_out_percent;
    const cells = [
      `${row.pin_deg}`,
      ...[row.radius_mm, row.fitted_mm].map((mm) => (mm / unit.mm).toFixed(unit.name === "mm" ? 1 : 3)),
      error === null ? "" : `${error < 0 ? "−" : "+"}${Math.abs(error).toFixed(1)}`,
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
    ...(rows.length ? [el("table", {}, el("tr", {}, ...heads), ...rows)] : []),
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
      { class: "cal-row" },
      el("label", { class: "cal-field" }, word("cal.import.side"), side),
      el("label", { class: "cal-box" }, fromTouch, word("cal.import.touch")),
      el("button", { type: "button", onclick: () => picker.click() }, word("cal.import.choose")),
      picker,
    ),
  );
}
