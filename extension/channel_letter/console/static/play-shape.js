// The sums of the Play tab. Places are [x, y] from above: the pins at 0, +x along the feed, +y toward the grooved face.

const STEP_TURN = 0.04; // radians between the points of an arc
const AT_HEAD_MM = 0.1; // a fold this near the head is at it
const SAME_CONTACT_MM = 45; // contacts closer than this along the feed are one slide

/** The strip from the pins to its leading end, with `out` mm past the pins, as [x, y, mm from the leading end].
 * `turns` are the folds made so far, in their order along the piece, as [mm from the leading end, radians]. */
export function stripBeyondPins(arcs, out, turns) {
  const points = [[0, 0, out]];
  let [x, y, heading, at] = [0, 0, 0, out];
  const ahead = turns.filter(([place]) => place <= out + AT_HEAD_MM);
  const curveTo = (to, curvature) => {
    const count = Math.max(Math.ceil(Math.abs(curvature * (at - to)) / STEP_TURN), 1);
    const length = (at - to) / count;
    const half = (curvature * length) / 2;
    const chord = half ? (length * Math.sin(half)) / half : length;
    for (let step = 0; step < count && length > 0; step++) {
      x += chord * Math.cos(heading + half);
      y += chord * Math.sin(heading + half);
      heading += 2 * half;
      at -= length;
      points.push([x, y, at]);
    }
  };
  const runTo = (to, curvature) => {
    while (ahead.length && ahead.at(-1)[0] >= to) {
      const [place, turn] = ahead.pop();
      curveTo(place, curvature);
      heading += turn;
    }
    curveTo(to, curvature);
  };
  for (const [from, to, curvature] of [...arcs].reverse()) {
    if (from >= out) continue;
    runTo(Math.max(to, 0), 0);
    runTo(Math.max(from, 0), curvature);
  }
  runTo(0, 0);
  return points;
}

export function turnsAt(folds, seconds) {
  const share = ({ from_s, to_s }) => Math.min((seconds - from_s) / (to_s - from_s || 1), 1);
  return folds.filter(({ from_s }) => from_s <= seconds).map((fold) => [fold.at_mm, (share(fold) * fold.deg * Math.PI) / 180]);
}

/** Where the place `at` mm from the leading end is. Before the pins the strip is straight. */
export function placeOf(points, at) {
  if (at >= points[0][2]) return [points[0][2] - at, 0];
  const index = points.findIndex((point) => point[2] <= at);
  if (index < 0) return points.at(-1);
  const [[x0, y0, at0], [x1, y1, at1]] = [points[index - 1], points[index]];
  const share = (at0 - at) / (at0 - at1);
  return [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
}

/** The first move for which `column` reaches `value`, and how far through it that is. Both columns only rise. */
function find(moves, column, value) {
  let [low, high] = [1, moves.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (moves[middle][column] < value) low = middle + 1;
    else high = middle;
  }
  const [from, to] = [moves[low - 1], moves[low]];
  const share = Math.min(Math.max((value - from[column]) / (to[column] - from[column] || 1), 0), 1);
  return [from.map((start, index) => start + share * (to[index] - start)), to];
}

export function machineAt(moves, seconds) {
  const [[, x, pinDeg], move] = find(moves, 0, seconds);
  return { x, pinDeg, isCutting: Boolean(move[3]), isUp: Boolean(move[4]) };
}

export const secondsAt = (moves, x) => find(moves, 1, x)[0][0];

export function slides(contacts) {
  const found = [];
  for (const contact of contacts) {
    const slide = found.findLast(({ against }) => against === contact.against);
    if (slide && contact.out_mm - slide.to <= SAME_CONTACT_MM) {
      slide.to = contact.out_mm;
      slide.contacts.push(contact);
    } else {
      found.push({ against: contact.against, from: contact.out_mm, to: contact.out_mm, contacts: [contact] });
    }
  }
  return found;
}
