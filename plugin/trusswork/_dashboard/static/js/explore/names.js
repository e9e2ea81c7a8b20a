// Which nodes of a drawing show their names: as many as have room, the best connected first.

export const FONT_SIZE = 11.5;
export const MOST_WIDTH = 130;
const HEIGHT = 14;

const ruler = document.createElement("canvas").getContext("2d");

/** Names keep their size on the screen, so zooming in makes room for more. Nodes come the best connected first. */
export function showNames(cy) {
  ruler.font = `${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`;
  const taken = [];
  cy.batch(() => cy.nodes().forEach((node) => {
    const box = { ...node.renderedPosition(), width: Math.min(ruler.measureText(node.data("label")).width, MOST_WIDTH) + 4 };
    const overlaps = (other) => Math.abs(other.y - box.y) < HEIGHT && 2 * Math.abs(other.x - box.x) < other.width + box.width;
    const hasRoom = node.data("query") || !taken.some(overlaps);
    if (hasRoom) taken.push(box);
    node.data("scale", 1 / cy.zoom()).toggleClass("unnamed", !hasRoom);
  }));
}
