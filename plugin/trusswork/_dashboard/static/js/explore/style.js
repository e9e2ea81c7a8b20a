// How a drawing looks, in the colours of the theme.

import { colour } from "../theme.js";
import { FONT_SIZE, MOST_WIDTH } from "./names.js";

const COLOURS = 8;

const onScreen = (pixels) => (node) => pixels * (node.data("scale") ?? 1);

export const colourClass = (community) => `c${community % COLOURS}`;

export function drawingStyle() {
  const palette = Array.from({ length: COLOURS }, (_, number) => colour("--community", colourClass(number)));
  const [text, ground] = [colour("--text"), colour("--sunken")];
  // A node in several communities is a pie, with a slice for each.
  const slices = palette.flatMap((shade, number) => [
    [`pie-${number + 1}-background-color`, shade],
    [`pie-${number + 1}-background-size`, (node) => {
      const shades = new Set(node.data("communities").map((community) => community % COLOURS));
      return shades.has(number) ? 100 / shades.size : 0;
    }],
  ]);
  const rules = {
    node: {
      width: 16,
      height: 16,
      "background-color": (node) => palette[node.data("communities")[0] % COLOURS],
      "border-width": 1.5,
      "border-color": ground,
      "z-index": 1,
      label: "data(label)",
      color: text,
      "font-family": getComputedStyle(document.body).fontFamily,
      "font-size": onScreen(FONT_SIZE),
      "text-valign": "bottom",
      "text-margin-y": 3,
      "text-wrap": "ellipsis",
      "text-max-width": onScreen(MOST_WIDTH),
      "text-outline-color": ground,
      "text-outline-width": onScreen(2),
      "overlay-opacity": 0,
    },
    "node[?shared]": { width: 20, height: 20, ...Object.fromEntries(slices) },
    "node.unnamed": { "text-opacity": 0, "z-index": 0 },
    "node[?query]": {
      width: 26,
      height: 26,
      "outline-width": 2.5,
      "outline-color": text,
      "outline-offset": 1,
      "font-size": onScreen(13),
      "font-weight": 700,
      "text-margin-y": 6,
      "text-opacity": 1,
      "z-index": 2,
    },
    edge: {
      width: (edge) => 1 + 2.6 * edge.data("width") * edge.data("ink"),
      opacity: (edge) => (0.38 + 0.17 * edge.data("width")) * Math.sqrt(edge.data("ink")),
      "line-color": (edge) => palette[edge.data("community") % COLOURS],
      "curve-style": "straight",
      "overlay-opacity": 0,
    },
    "node.faded": { opacity: 0.3 },
    "edge.faded": { opacity: (edge) => 0.14 * Math.sqrt(edge.data("ink")) },
    "node.near": { "text-opacity": 1, "z-index": 3 },
    "edge.near": { opacity: 0.9 },
    "edge.pointed": { opacity: 1, "line-color": text },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}
