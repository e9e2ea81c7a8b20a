// What the inspector says of a member, and of an edge: why its ends are tied.

import { h } from "../dom.js";
import * as format from "../format.js";
import { facts } from "../inspector.js";
import { button } from "../parts.js";

/** Each of `ties` has the `name` of its other end, its `strength`, and a function that selects it. */
export const aboutMember = (member, nodes, ties, add) => [
  h("div", { class: "stack" }, nodes),
  facts([["Edges here", format.count(member.degree)], ["Top trussness", member.degree ? member.trussness : null]]),
  add && h("div", {}, button("Add to the query", add, { class: "small" })),
  ties.length > 0 && h("div", {},
    h("small", { class: "muted" }, "Choose an edge to see why it is there"),
    h("ul", { class: "choices" }, ties.map(({ name, strength, select }) =>
      h("li", {}, button(name, select, { class: "link name" }), h("small", { class: "muted" }, strength))))),
];

/** The nodes that have a member's key, of which there is usually one. */
export function aboutNodes(nodes) {
  if (!nodes.length) return h("p", { class: "muted" }, "This node is no member any more.");
  return nodes.map(({ labels, properties }) => [
    h("div", { class: "row" }, labels.map((label) => h("span", { class: "badge name" }, label))),
    h("dl", { class: "properties", "aria-label": "Properties" },
      properties.map(([name, value]) => [h("dt", { class: "name" }, name), h("dd", { class: "name" }, value)])),
  ]);
}

export function aboutEdge(edge) {
  if (!edge) return h("p", { class: "muted" }, "These two are not tied any more.");
  const { weight, trussness, ties, direct, via, groups } = edge;
  const group = ({ labels, properties: [first, second] }) =>
    h("li", { class: "name" },
      h("span", { class: "badge" }, labels.join(", ")), " ",
      first && h("span", { title: first[0] }, first[1]),
      second && h("small", { class: "muted" }, ` ${second[0]}: ${second[1]}`));
  return [
    facts([["Weight", weight && format.number(weight)], ["Trussness", trussness]]),
    ties.length > 0 && h("div", {},
      h("small", { class: "muted" }, "Value of each tie"),
      h("dl", { class: "properties", "aria-label": "Ties" },
        ties.map(([name, value]) => [h("dt", { class: "name" }, name), h("dd", {}, format.number(value))]))),
    direct.length > 0 && h("div", {},
      h("small", { class: "muted" }, "Tied directly by"),
      h("ul", { class: "reasons" }, direct.map(({ type, count }) =>
        h("li", { class: "name" }, h("code", {}, type), count > 1 && ` × ${format.count(count)}`)))),
    groups > 0 && h("div", {},
      h("small", { class: "muted" }, "Tied via"),
      h("ul", { class: "reasons" }, via.map(group), groups > via.length && h("li", { class: "muted" }, `and ${format.count(groups - via.length)} more`))),
  ];
}
