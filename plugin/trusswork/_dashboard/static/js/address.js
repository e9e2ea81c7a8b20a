// The address holds the view and the search: #/explore?graph=social&search=communities&node=Ann&k=4

const SINGLE = ["database", "graph", "search", "level", "around"];
const VIEWS = ["explore", "map", "communities"]; // beside the overview

export function current() {
  const [, path, query] = location.hash.match(/^#?([^?]*)\??(.*)$/s);
  const given = new URLSearchParams(query);
  const options = [...new Set(given.keys())].filter((name) => name !== "node" && !SINGLE.includes(name));
  return {
    view: VIEWS.find((view) => path === `/${view}`) ?? "overview",
    ...Object.fromEntries(SINGLE.map((name) => [name, given.get(name)])),
    nodes: given.getAll("node"),
    options: Object.fromEntries(options.map((name) => [name, given.getAll(name)])),
  };
}

export function href(place) {
  const query = new URLSearchParams([
    ...SINGLE.filter((name) => place[name]).map((name) => [name, place[name]]),
    ...(place.nodes ?? []).map((node) => ["node", node]),
    ...Object.entries(place.options ?? {}).flatMap(([name, texts]) => texts.map((text) => [name, text])),
  ]).toString();
  return `#/${VIEWS.includes(place.view) ? place.view : ""}${query && `?${query}`}`;
}

export const toExplore = ({ database, graph, search, nodes, options, around }) =>
  href({ view: "explore", database, graph, search, nodes, options, around });

/** With `replace`, the Back button skips the place that is left. */
export function go(place, { replace = false } = {}) {
  if (replace) location.replace(href(place));
  else location.hash = href(place);
}
