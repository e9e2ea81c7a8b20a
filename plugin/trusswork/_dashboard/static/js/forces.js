// A force layout after Fruchterman and Reingold. It is the same on every run.
// Cytoscape's own force layout takes seconds for a hundred nodes, which is too slow to follow a slider.

const ROUNDS = 300;
const GRAVITY = 0.04; // holds the parts of an unconnected answer together
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A point for each member. An edge begins with the places of its two ends among the members. */
export function placesOf(members, edges) {
  const count = members.length;
  const [x, y] = [seeds(members, Math.cos), seeds(members, Math.sin)];
  // An edge between two well connected nodes pulls less, so that cliques stay open.
  const pull = edges.map(([u, v]) => 2 / Math.min(members[u].degree, members[v].degree));

  for (let round = 0; round < ROUNDS; round++) {
    const [alongX, alongY] = [x.map((value) => -GRAVITY * value), y.map((value) => -GRAVITY * value)];
    function push(u, v, force) {
      const dx = force * (x[u] - x[v]);
      const dy = force * (y[u] - y[v]);
      alongX[u] += dx;
      alongY[u] += dy;
      alongX[v] -= dx;
      alongY[v] -= dy;
    }
    const squared = (u, v) => (x[u] - x[v]) ** 2 + (y[u] - y[v]) ** 2 + 1e-6;
    // Repulsion falls with the square of the distance, so room goes to crowded parts and not to the gaps between them.
    for (let u = 0; u < count; u++) {
      for (let v = 0; v < u; v++) push(u, v, 3 / (squared(u, v) * Math.sqrt(squared(u, v))));
    }
    edges.forEach((edge, place) => push(edge[0], edge[1], -pull[place] * Math.sqrt(squared(edge[0], edge[1]))));

    const temperature = 0.3 * Math.sqrt(count) * (1 - round / ROUNDS) ** 3;
    for (let u = 0; u < count; u++) {
      const step = Math.min(temperature / (Math.hypot(alongX[u], alongY[u]) + 1e-9), 1);
      x[u] += step * alongX[u];
      y[u] += step * alongY[u];
    }
  }
  return members.map((_, u) => ({ x: x[u], y: y[u] }));
}

/** One coordinate of the start: each community is a spiral, in a direction of its own. */
function seeds(members, wave) {
  const communities = 1 + Math.max(...members.map((member) => member.communities.at(-1)));
  const reach = communities > 1 ? Math.sqrt(members.length) : 0;
  return Float64Array.from(members, ({ communities: own }, place) => {
    const direction = own.reduce((sum, number) => sum + wave((2 * Math.PI * number) / communities), 0) / own.length;
    return reach * direction + 0.4 * Math.sqrt(place) * wave(place * GOLDEN_ANGLE);
  });
}
