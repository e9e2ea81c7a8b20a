// Communities as bubbles, sized by their members and tied by the edges between them: a map, or a large answer.

import { h, patch, svg } from "../dom.js";
import { colourClass } from "../explore/style.js";
import * as format from "../format.js";
import { createInspector, facts } from "../inspector.js";
import { LINE, layOut } from "./layout.js";

const FONT_SIZE = 11.5;
const BEND = 0.14;
const ruler = document.createElement("canvas").getContext("2d");

/** `heightOf` gives the least height of the drawing. */
export function createBubbles(heightOf) {
  let [graph, how, layout, selected, pointed] = [null, null, null, null, null];
  const canvas = svg("svg", { class: "bubbles", role: "group", onclick: (event) => event.target === canvas && select(null) });
  const inspector = createInspector(() => select(null));
  const caption = h("figcaption");
  const element = h("figure", { class: "stage", hidden: true }, canvas, inspector.element, caption);
  new ResizeObserver(() => graph && element.clientWidth && element.clientWidth !== layout?.width && arrange()).observe(element);

  function arrange() {
    const width = element.clientWidth;
    ruler.font = `600 ${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`;
    const measure = (text) => ruler.measureText(text).width;
    layout = { width, ...layOut(graph, (bubble) => bubble.hubs.map(how.names.of), measure, width, heightOf()) };
    canvas.setAttribute("height", layout.height);
    draw();
  }

  function draw() {
    const { placed } = layout;
    const focus = pointed ?? selected;
    const heaviest = Math.max(...graph.ties.map(([, , weight]) => weight));
    const touches = ([u, v]) => u === focus || v === focus;
    const ties = [...graph.ties, ...graph.weakTies.filter(touches)];
    const near = new Set([focus, ...ties.filter(touches).flatMap(([u, v]) => [u, v])]);
    const tie = ([u, v, weight]) =>
      svg("path", {
        d: arc(placed[u], placed[v]),
        "stroke-width": 0.6 + 4.4 * Math.sqrt(weight / heaviest),
        class: focus == null ? null : touches([u, v]) ? "near" : "faded",
      });
    patch(canvas,
      svg("g", {}, ties.map(tie)),
      graph.bubbles.map((bubble, place) => drawn(bubble, place, focus != null && !near.has(place))));
  }

  function drawn(bubble, place, faded) {
    const { x, y, radius, names, size, inside } = layout.placed[place];
    const told = `${how.names.list(bubble.hubs.slice(0, 3))}: ${format.counted(bubble.size, "member")}`;
    const first = inside ? (-names.length * LINE) / 2 : radius + LINE / 2 + 2;
    const line = (text, row, kind) => svg("text", { y: first + row * LINE, class: kind, "font-size": FONT_SIZE }, text);
    function point(at) {
      pointed = at;
      draw();
    }
    function onkeydown(event) {
      if (event.key === "Escape") select(null);
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      select(place);
      inspector.element.focus();
    }
    return svg("g", {
      class: faded ? "bubble faded" : "bubble",
      transform: `translate(${x} ${y})`,
      role: "button",
      tabindex: 0,
      "aria-label": told,
      "aria-pressed": String(place === selected),
      onclick: () => select(place),
      ondblclick: () => how.hrefOf && (location.hash = how.hrefOf(bubble)),
      onmouseenter: () => point(place),
      onmouseleave: () => point(null),
      onkeydown,
    },
      svg("title", {}, told),
      bubble.query && svg("circle", { class: "ring", r: radius + 3.5 }),
      bubble.layers.map(([colour, held], layer) =>
        svg("circle", { class: `${colourClass(colour)}${layer ? " inner" : ""}`, r: radius * Math.sqrt(held / bubble.size) })),
      names.map((name, row) => line(name, row, row ? null : inside ? "first" : "first below")),
      inside && line(size, names.length, "size"));
  }

  function select(place) {
    const back = inspector.element.contains(document.activeElement) && canvas.querySelector("[aria-pressed=true]");
    selected = place;
    draw();
    if (place == null) {
      if (back) back.focus();
      return inspector.hide();
    }
    const bubble = graph.bubbles[place];
    inspector.avoid(layout.placed[place].x < layout.width / 2);
    inspector.show(how.heading(bubble),
      facts([["Members", format.count(bubble.size)], [graph.weighted ? "Weight inside" : "Edges inside", format.number(bubble.inside)]]),
      how.hrefOf && h("div", {}, h("a", { class: "button primary small", href: how.hrefOf(bubble) }, "Explore")),
      h("div", {},
        h("small", { class: "muted" }, "Best connected"),
        h("ul", { class: "choices" }, bubble.hubs.map((hub) =>
          h("li", {}, h("a", { class: "name", href: how.linkTo(hub) }, how.names.of(hub)))))));
  }

  return {
    element,

    /**
     * A bubble's `layers` are pairs of a colour and a number of members, drawn as discs within each other.
     * `given` has the `names`, a bubble's `heading`, `linkTo` for a member and the `legend`; and `hrefOf` if a
     * bubble opens.
     */
    show(next, given) {
      const held = graph?.bubbles[selected]?.hubs[0];
      [graph, how, pointed, element.hidden] = [next, given, null, false];
      const place = graph.bubbles.findIndex(({ hubs }) => hubs[0] === held);
      selected = null;
      canvas.ariaLabel = `A map of ${format.counted(graph.bubbles.length, "bubble")}`;
      caption.textContent = given.legend;
      layout = null;
      inspector.hide();
      if (!element.clientWidth) return; // it is arranged once it is seen
      arrange();
      if (place >= 0) select(place);
    },

    select(place) {
      select(place);
      element.scrollIntoView({ block: "nearest" });
    },
  };
}

/** A straight tie that passed behind a third bubble would look like two ties of that one. */
const arc = (a, b) => `M${a.x} ${a.y}Q${(a.x + b.x) / 2 + BEND * (b.y - a.y)} ${(a.y + b.y) / 2 - BEND * (b.x - a.x)} ${b.x} ${b.y}`;

/** What a drawing lacks, in sentences. `parts` is what the bubbles are called. */
export function leftOut({ bubbles, ties, weakTies, counts }, parts) {
  const members = counts.members - bubbles.reduce((sum, { size }) => sum + size, 0);
  return [
    counts.bubbles > bubbles.length &&
      `The ${format.count(bubbles.length)} largest of ${format.count(counts.bubbles)} ${parts} are drawn. ` +
      `The rest hold ${format.counted(members, "member")} (${format.percent(members / counts.members)}).`,
    weakTies.length > 0 &&
      `Lines are the ${format.count(ties.length)} strongest of ${format.count(ties.length + weakTies.length)} ties; a selected bubble shows all of its own.`,
  ].filter(Boolean).join(" ");
}
