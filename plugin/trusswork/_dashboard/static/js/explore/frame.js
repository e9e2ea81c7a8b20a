// Fitting a layout into the frame, so that nodes and names keep their true size.

const MARGIN = { x: 64, y: 36 };
// Keeps a handful of nodes from being flung into the corners.
const ROOM_PER_NODE = 150;
const NAME_WIDTH = 96;
const MOST_STRETCH = 1.8;

export function fill(cy, places) {
  const frame = { x: cy.width(), y: cy.height() };
  const points = turned(places, frame.x >= frame.y ? 0 : Math.PI / 2);
  const [x, y] = ["x", "y"].map((side) => {
    const values = points.map((point) => point[side]);
    const room = Math.min(frame[side] - 2 * MARGIN[side], ROOM_PER_NODE * Math.sqrt(points.length));
    return room / Math.max(Math.max(...values) - Math.min(...values), 0.01);
  });
  for (const point of points) {
    point.x *= Math.min(x, MOST_STRETCH * y);
    point.y *= Math.min(y, MOST_STRETCH * x);
  }
  separate(points, Math.min(NAME_WIDTH, 0.6 * Math.sqrt((frame.x * frame.y) / points.length)));
  cy.nodes().positions((_, place) => points[place]);
  cy.zoom(1).fit(12); // names are measured at their true size
  if (cy.zoom() > 1) cy.zoom(1).center();
}

/** The points, with their long axis at an angle to the horizontal. */
function turned(points, angle) {
  const mean = (measure) => points.reduce((sum, point) => sum + measure(point), 0) / points.length;
  const [x0, y0] = [mean(({ x }) => x), mean(({ y }) => y)];
  const covariance = mean(({ x, y }) => (x - x0) * (y - y0));
  const axis = Math.atan2(2 * covariance, mean(({ x, y }) => (x - x0) ** 2 - (y - y0) ** 2)) / 2;
  const [cos, sin] = [Math.cos(axis + angle), Math.sin(axis + angle)];
  return points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}

/** Push apart nodes that are too close for their names. A name needs more room sideways than above and below. */
function separate(points, room) {
  for (let round = 0; round < 20; round++) {
    points.forEach((one, place) => {
      for (const other of points.slice(0, place)) {
        const dx = one.x - other.x || 0.1;
        const dy = one.y - other.y;
        const distance = Math.sqrt(dx ** 2 + 3 * dy ** 2);
        if (distance >= room) continue;
        const push = (0.4 * (room - distance)) / distance;
        [one.x, one.y] = [one.x + push * dx, one.y + push * dy];
        [other.x, other.y] = [other.x - push * dx, other.y - push * dy];
      }
    });
  }
}
