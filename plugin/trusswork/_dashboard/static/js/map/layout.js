// Where bubbles and their names go, in pixels. No two of them overlap.

import { placesOf } from "../forces.js";
import * as format from "../format.js";

export const LINE = 14; // the height of a line of a name
const [GAP, LEAST_RADIUS] = [7, 5];
// The shares of the frame that the bubbles fill, and that they may fill with their names.
const [INK, FULLEST] = [0.2, 0.55];
const ROOM_FOR_TIES = 1.12; // times the radius
const LEAST_AREA = 3600; // of the frame, for each bubble
const MOST_NAME_WIDTH = 132;
const ROUNDS = 400;

/** `namesOf` gives a bubble's names, best first. The frame grows taller where it has to. */
export function layOut({ bubbles, ties }, namesOf, measure, width, leastHeight) {
  const height = Math.round(Math.max(leastHeight, (LEAST_AREA * bubbles.length) / width));
  const total = bubbles.reduce((sum, { size }) => sum + size, 0);
  const scale = Math.min(Math.sqrt((INK * width * height) / (Math.PI * total)), (0.2 * Math.min(width, height)) / Math.sqrt(bubbles[0].size));
  const radii = bubbles.map(({ size }) => Math.max(scale * Math.sqrt(size), LEAST_RADIUS));
  const area = (box) => (2 * box.halfWidth + GAP) * (box.above + box.below + GAP);
  const boxes = radii.map((radius) => box(radius, [], null, measure));
  let room = FULLEST * width * height - boxes.reduce((sum, each) => sum + area(each), 0);
  bubbles.forEach((bubble, place) => {
    const named = box(radii[place], namesOf(bubble), format.counted(bubble.size, "node"), measure);
    room -= area(named) - area(boxes[place]);
    if (room > 0 || named.inside || bubble.query) boxes[place] = named;
  });

  const start = spread(bubbles, ties);
  for (let tall = height; ; tall *= 1.15) {
    const [spanX, spanY] = [width, tall].map((side) => Math.min(side, 220 * Math.sqrt(bubbles.length)));
    const placed = boxes.map((each, place) => ({
      ...each,
      x: width / 2 + (start[place].x - 0.5) * 0.86 * spanX,
      y: tall / 2 + (start[place].y - 0.5) * 0.8 * spanY,
    }));
    if (separate(placed, width, tall) || tall > 4 * height) return { placed, height: tall };
  }
}

/** A bubble holds as many of its names as fit, above its size. If not one does, the first goes below it. */
function box(radius, names, size, measure) {
  const all = names.slice(0, 3).map((name) => shortened(name, measure));
  const reach = ROOM_FOR_TIES * radius;
  const round = { radius, halfWidth: reach, above: reach, below: reach };
  for (let count = all.length; count > 0; count--) {
    const lines = [...all.slice(0, count), size];
    const fits = (line, row) => Math.hypot(measure(line) / 2, (Math.abs(row - count / 2) + 0.5) * LINE) <= radius;
    if (lines.every(fits)) return { ...round, names: all.slice(0, count), size, inside: true };
  }
  if (!all.length) return { ...round, names: [], inside: false };
  return { ...round, names: all.slice(0, 1), inside: false, halfWidth: Math.max(reach, measure(all[0]) / 2), below: radius + LINE + 1 };
}

function shortened(name, measure) {
  if (measure(name) <= MOST_NAME_WIDTH) return name;
  const letters = [...name].slice(0, 40);
  while (measure(`${letters.join("")}…`) > MOST_NAME_WIDTH) letters.pop();
  return `${letters.join("")}…`;
}

/** Points from 0 to 1, near each other where they are tied. Ranks even them out, so that no corner is crowded. */
function spread(bubbles, ties) {
  const nodes = bubbles.map(() => ({ degree: 0, communities: [0] }));
  for (const [u, v] of ties) for (const end of [u, v]) nodes[end].degree++;
  const points = placesOf(nodes, ties);
  const [x, y] = ["x", "y"].map((side) => {
    const sorted = points.map((point) => point[side]).sort((one, other) => one - other);
    const span = sorted.at(-1) - sorted[0];
    return points.map(({ [side]: value }) =>
      (span ? (0.6 * sorted.indexOf(value)) / (sorted.length - 1) + (0.4 * (value - sorted[0])) / span : 0.5));
  });
  return points.map((_, place) => ({ x: x[place], y: y[place] }));
}

/** Pushes overlapping boxes apart, the smaller one further. False if some still overlap. */
function separate(boxes, width, height) {
  const within = (value, least, most) => Math.min(Math.max(value, least), most);
  for (let round = 0; round < ROUNDS; round++) {
    let worst = 0;
    boxes.forEach((one, place) => {
      for (const other of boxes.slice(0, place)) {
        const [dx, dy] = [one.x - other.x || 0.1, one.y - other.y || 0.1];
        const overX = one.halfWidth + other.halfWidth + GAP - Math.abs(dx);
        const overY = (dy > 0 ? one.above + other.below : one.below + other.above) + GAP - Math.abs(dy);
        if (overX <= 0 || overY <= 0) continue;
        const overlap = Math.min(overX, overY);
        const [push, share] = [(overlap + 1) / Math.hypot(dx, dy), other.radius / (one.radius + other.radius)];
        [one.x, one.y] = [one.x + share * push * dx, one.y + share * push * dy];
        [other.x, other.y] = [other.x - (1 - share) * push * dx, other.y - (1 - share) * push * dy];
        worst = Math.max(worst, overlap);
      }
    });
    for (const each of boxes) {
      each.x = within(each.x, each.halfWidth + GAP, width - each.halfWidth - GAP);
      each.y = within(each.y, each.above + GAP, height - each.below - GAP);
    }
    if (round > 0 && worst < GAP / 2) return true;
  }
  return false;
}
