// The communities and members of an answer.

import { h } from "../dom.js";
import * as format from "../format.js";
import { button, panel, table } from "../parts.js";
import { colourClass } from "./style.js";

const MOST_SWATCHES = 5;

const swatch = (number, ids) => h("span", { class: `swatch ${colourClass(number)}` }, ids[number]);
const some = (rows, name) => rows.some((row) => row[name] != null);
const part = (rows, all, which) => rows.length < all && `The ${format.count(rows.length)} ${which} of ${format.count(all)}`;

/** For nested communities, the picture has only the community of its `level`. */
export const communities = ({ communities: rows, counts, ids }, level) =>
  panel(level == null ? "Communities" : "This level", part(rows, counts.communities, "largest"),
    table("Communities", [
      ["No.", ({ number }) => swatch(number, ids)],
      ["Members", (row) => format.count(row.size), "number"],
      ["Edges", (row) => format.count(row.edges), "number"],
      ["Density", (row) => format.share(row.density), "number"],
      some(rows, "query_distance") && ["Query distance", (row) => format.count(row.query_distance), "number"],
      some(rows, "score") && [level == null ? "Score" : "Separation", (row) => format.share(row.score), "number"],
    ], rows),
    [...new Set(rows.map(({ method }) => method))].filter(Boolean).map((method) =>
      h("p", { class: "name" }, h("span", { class: "muted" }, "Method: "), method)));

/** `point` shows a member in the drawing, where there is one. Nested communities have `levels`. */
export function members({ members: rows, counts, ids }, names, point, levels) {
  const namesakes = Map.groupBy(rows, ({ key }) => names.of(key));
  const name = ({ key, query }) => [
    point ? button(names.of(key), () => point(key), { class: "link", title: "Show in the drawing" }) : names.of(key),
    namesakes.get(names.of(key)).length > 1 && [" ", h("small", { class: "muted" }, names.detail(key))],
    query && [" ", h("span", { class: "badge" }, "query")],
  ];
  const held = ({ communities: numbers }) => [
    numbers.slice(0, MOST_SWATCHES).map((number) => swatch(number, ids)),
    numbers.length > MOST_SWATCHES && `and ${format.count(numbers.length - MOST_SWATCHES)} more`,
  ];
  return panel("Members", part(rows, counts.members, "best connected"),
    table("Members", [
      ["Member", name, "name"],
      (levels || counts.communities > 1) && [levels ? "Closest level" : "Communities", held],
      ["Edges here", (row) => format.count(row.degree), "number"],
      ["Top trussness", (row) => format.count(row.trussness), "number"],
      some(rows, "membership") && ["Membership", (row) => format.share(row.membership), "number"],
    ], rows));
}
