// The picture of an answer, drawn by Cytoscape.js.

import { h } from "../dom.js";
import { placesOf } from "../forces.js";
import * as format from "../format.js";
import { createInspector } from "../inspector.js";
import { button } from "../parts.js";
import { fill } from "./frame.js";
import { showNames } from "./names.js";
import { aboutEdge, aboutMember, aboutNodes } from "./selection.js";
import { drawingStyle } from "./style.js";

// More edges than this are drawn finer.
const FULL_INK_EDGES = 200;
const ZOOM_STEP = 1.4;
// What is selected is read again and again, since its properties and groups may change while the answer does not.
const FOLLOW_MILLIS = 2000;

/** `add` puts a key into the query, `describe` asks for a key's nodes, and `explain` asks why two keys are tied. */
export function createDrawing({ add, describe, explain }) {
  let [cy, drawn, places, selected, canAdd] = [null, null, [], null, false];
  let following = null;
  const inspector = createInspector(() => select(null));
  const canvas = h("div", { class: "canvas", role: "img" });
  const caption = h("figcaption");
  const zoom = (factor) => cy.zoom({ level: cy.zoom() * factor, renderedPosition: { x: cy.width() / 2, y: cy.height() / 2 } });
  const element = h("figure", { class: "stage", hidden: true },
    canvas,
    h("div", { class: "row zoom" },
      button("+", () => zoom(ZOOM_STEP), { class: "small", "aria-label": "Zoom in" }),
      button("−", () => zoom(1 / ZOOM_STEP), { class: "small", "aria-label": "Zoom out" }),
      button("Fit", fit, { class: "small" })),
    inspector.element,
    caption);

  function start(cytoscape) {
    cy = cytoscape({ container: canvas, style: drawingStyle(), minZoom: 0.3, maxZoom: 6, autounselectify: true });
    cy.on("mouseover", "node", ({ target }) => highlight(target));
    cy.on("mouseout", "node", () => highlight(selected));
    cy.on("mouseover mouseout", "edge", ({ target, type }) => target.toggleClass("pointed", type === "mouseover"));
    cy.on("tap", ({ target }) => select(target === cy ? null : target));
    cy.on("dbltap", "node", ({ target }) => add(target.data("key")));
    cy.on("zoom", () => showNames(cy));
    addEventListener("themechange", () => cy.style(drawingStyle()));
    // The wheel scrolls the page, unless Ctrl is held, as it also is for a pinch on a touchpad.
    element.addEventListener("wheel", (event) => event.ctrlKey || event.metaKey || event.stopPropagation(), true);
    let width = canvas.clientWidth;
    new ResizeObserver(() => {
      if (!canvas.clientWidth || canvas.clientWidth === width) return;
      width = canvas.clientWidth;
      fit();
    }).observe(canvas);
  }

  function fit() {
    fill(cy.resize(), places);
    showNames(cy);
  }

  function highlight(one) {
    const near = one && (one.isNode() ? one.closedNeighborhood() : one.union(one.connectedNodes()));
    cy.batch(() => {
      cy.elements().removeClass("faded near");
      if (near) cy.elements().difference(near.addClass("near")).addClass("faded");
    });
  }

  function select(one, { move = true } = {}) {
    highlight((selected = one));
    following = null;
    if (!one) return inspector.hide();
    if (move) inspector.avoid((one.isNode() ? one.renderedPosition() : one.renderedMidpoint()).x < cy.width() / 2);
    return one.isNode() ? inspectMember(one) : inspectEdge(one);
  }

  function inspectMember(node) {
    const member = node.data();
    const ties = node.connectedEdges().sort((one, other) => other.data("width") - one.data("width")).map((edge) => ({
      name: edge.connectedNodes().difference(node).data("label"),
      strength: edge.data("strength"),
      select: () => select(edge, { move: false }),
    }));
    const adding = canAdd && !member.query && (() => add(member.key));
    follow(() => describe(member.key).then(aboutNodes), (read) => inspector.show(member.label, aboutMember(member, read, ties, adding)));
  }

  function inspectEdge(edge) {
    const ends = [edge.source().data(), edge.target().data()];
    const heading = ends.map(({ label }) => label).join(" and ");
    follow(() => explain(ends.map(({ key }) => key)).then(aboutEdge), (read) => inspector.show(heading, read));
  }

  /** Shows what `read` gives, until something else is selected. */
  async function follow(read, show) {
    const own = (following = {});
    show(h("p", { class: "muted" }, "Looking…"));
    while (following === own) {
      if (!document.hidden && element.offsetParent) {
        const body = await read().catch((error) => h("p", { class: "notice bad" }, error.message));
        if (following === own) show(body);
      }
      await new Promise((resume) => setTimeout(resume, FOLLOW_MILLIS));
    }
  }

  const keysOf = (one) => JSON.stringify((one.isNode() ? one : one.connectedNodes()).map((node) => node.data("key")).sort());

  return {
    element,

    async show({ members, edges, counts }, names, hasQuery, signal) {
      const { default: cytoscape } = await import("../../vendor/cytoscape-3.35.1.min.js");
      const labels = members.map(({ key }) => names.of(key));
      const content = JSON.stringify([members, edges, labels]);
      if (signal.aborted || content === drawn) return;
      if (!cy) start(cytoscape);
      [drawn, canAdd] = [content, hasQuery];
      const held = selected && keysOf(selected);
      const { what, values, least, most, share } = strengths(edges);
      cy.elements().remove();
      cy.add(members.map((member, place) => ({
        data: { ...member, id: `n${place}`, label: labels[place], shared: member.communities.length > 1 },
      })));
      const ink = Math.min(Math.sqrt(FULL_INK_EDGES / edges.length), 1);
      cy.add(edges.map(([u, v, , community], place) => ({
        data: { source: `n${u}`, target: `n${v}`, community, ink, width: share(values[place]), strength: `${what} ${format.number(values[place])}` },
      })));
      places = placesOf(members, edges);
      fit();
      select((held && cy.elements().filter((one) => keysOf(one) === held)[0]) ?? null);
      canvas.ariaLabel = `A drawing of ${format.counted(members.length, "member")} and ${format.counted(edges.length, "edge")}`;
      caption.textContent = [
        hasQuery && "Query nodes have a ring; double-click a node to add it.",
        edges.length && "Select an edge to see why it is there.",
        most > least && `Thicker edges have higher ${what}, from ${format.number(least)} to ${format.number(most)}.`,
        most === least && `Every edge has ${what} ${format.number(most)}.`,
        counts.edges > edges.length && `Each member's strongest edges are drawn: ${format.count(edges.length)} of ${format.count(counts.edges)}.`,
      ].filter(Boolean).join(" ");
    },

    point(key) {
      const [node] = cy.nodes().filter((each) => each.data("key") === key);
      select(node === selected ? null : node);
      element.scrollIntoView({ block: "nearest" });
      if (selected) inspector.element.focus({ preventScroll: true });
    },
  };
}

/** What the width of a line shows: weights, on a log scale, where they differ, and else trussness. */
function strengths(edges) {
  const weights = edges.map((edge) => edge[4]);
  const weighted = weights.every(Boolean) && new Set(weights).size > 1;
  const values = weighted ? weights : edges.map((edge) => edge[2]);
  const [least, most, scale] = [Math.min(...values), Math.max(...values), weighted ? Math.log : Number];
  const share = (value) => (most > least ? (scale(value) - scale(least)) / (scale(most) - scale(least)) : 0.3);
  return { what: weighted ? "weight" : "trussness", values, least, most, share };
}
