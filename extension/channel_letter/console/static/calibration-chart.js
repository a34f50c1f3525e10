// The fitted curves with their points: radius, on a logarithmic scale, against pin angle.

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [840, 340, 64, 820, 34, 290];

function roundRadii(least, most) {
  const steps = most / least > 100 ? [1, 3] : most / least > 6 ? [1, 2, 5] : [1, 1.5, 2, 3, 5, 7];
  const all = [0.1, 1, 10, 100, 1000, 10000].flatMap((decade) => steps.map((step) => +(step * decade).toFixed(2)));
  return all.filter((radius) => least <= radius && radius <= most);
}

function roundAngles(first, last) {
  const step = [0.1, 0.2, 0.5, 1, 2, 5, 10].find((size) => (last - first) / size <= 10) ?? 50;
  const angles = [];
  for (let count = Math.ceil(first / step); count * step <= last; count++) angles.push(+(count * step).toFixed(1));
  return angles;
}

export function chart({ svg, word }, sides, unit) {
  const points = sides.flatMap((side) => [...side.line, ...side.rows.map((row) => [row.pin_deg, row.radius_mm])]);
  const [pins, radii] = [points.map((point) => point[0]), points.map((point) => point[1] / unit.mm)];
  const margin = 0.03 * (Math.max(...pins) - Math.min(...pins));
  const [first, last] = [Math.min(...pins) - margin, Math.max(...pins) + margin];
  const [least, most] = [Math.min(...radii) / 1.1, Math.max(...radii) * 1.1];
  const x = (pin) => LEFT + ((RIGHT - LEFT) * (pin - first)) / (last - first);
  const y = (radius) => TOP + ((BOTTOM - TOP) * Math.log(most / radius)) / Math.log(most / least);
  const text = (left, top, anchor, words, more) => svg("text", { x: left, y: top, "text-anchor": anchor, ...more }, `${words}`);
  const grid = (d) => svg("path", { class: "cal-grid", d });

  const curves = sides.map((side, index) =>
    svg(
      "g",
      { class: `cal-${side.direction}` },
      text(RIGHT - 110 * (1 - index), 18, "end", `● ${side.title}`, { class: "cal-key" }),
      svg("polyline", {
        class: side.rows.length >= 3 ? "" : "cal-estimate",
        points: side.line.map(([pin, radius]) => `${x(pin)},${y(radius / unit.mm)}`).join(" "),
      }),
      ...side.rows.map((row) =>
        svg("circle", { cx: x(row.pin_deg), cy: y(row.radius_mm / unit.mm), r: row.warning ? 9 : 6, class: row.warning ? "cal-suspect" : "" }),
      ),
    ),
  );
  return svg(
    "svg",
    { class: "cal-chart", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": word("cal.chart") },
    ...roundRadii(least, most).flatMap((r) => [grid(`M${LEFT} ${y(r)}H${RIGHT}`), text(LEFT - 8, y(r) + 5, "end", r)]),
    ...roundAngles(first, last).flatMap((a) => [grid(`M${x(a)} ${TOP}V${BOTTOM}`), text(x(a), BOTTOM + 20, "middle", a)]),
    text(8, 18, "start", word("cal.radius", { unit: unit.name })),
    text((LEFT + RIGHT) / 2, HEIGHT - 6, "middle", word("cal.pin")),
    ...curves,
  );
}
