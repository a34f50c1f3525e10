// A step's readings, from which the profile follows. Each can be corrected, removed and put back.

export function readingsList(page, step) {
  const { el, word } = page.api;
  const button = (key, onclick) => el("button", { name: key, onclick }, word(`cal.${key}`));
  const row = (reading) => {
    const { number, removed } = reading;
    const buttons = removed
      ? [button("restore", () => page.save("restore", { number }))]
      : [
          Object.keys(reading.entries).length > 0 && button("edit", () => page.open(step.key, reading)),
          reading.may_remove && button("remove", () => page.save("remove", { number })),
        ];
    const cells = [`${number}`, reading.when, reading.text, buttons].map((cell) => el("td", {}, cell));
    return el("tr", { class: removed ? "removed" : reading.suspect && "cal-suspect" }, cells);
  };
  if (!step.readings.length) return [];
  return [el("table", { class: "cal-readings" }, el("caption", {}, word("cal.readings")), step.readings.map(row))];
}
