// An answer: drawn node by node if it is small enough, else as bubbles; or why there is none.

import { href, toExplore } from "../address.js";
import { ask } from "../api.js";
import { namesIn } from "../captions.js";
import { histogram } from "../charts.js";
import { placeOf } from "../communities/source.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { createBubbles, leftOut } from "../map/bubbles.js";
import { button, empty, loading } from "../parts.js";
import { copy } from "../toast.js";
import { createDrawing } from "./drawing.js";
import { exportButtons } from "./export.js";
import { levelOf, levels } from "./levels.js";
import { snippets } from "./snippets.js";
import { communities, members } from "./tables.js";
import { openWrite, openWriteIds } from "./write.js";

const isPartition = ({ search, community }) => search === "partition" && !community;

export function createAnswer(change) {
  let query = null;
  const drawing = createDrawing({
    add: (key) => query.nodes.length && !query.nodes.includes(key) && change({ nodes: [...query.nodes, key] }),
    describe: (node) => ask("member", { database: query.database, graph: query.graph, node }),
    explain: (nodes) => ask("edge", { database: query.database, graph: query.graph, nodes }),
  });
  const bubbles = createBubbles(() => Math.min(Math.max(0.56 * innerHeight, 400), 720));
  const [head, details] = [h("div", { class: "stack" }), h("div", { class: "pair" })];
  const element = h("section", { class: "stack answer", "aria-label": "Answer" },
    h("div", { class: "card stack" }, head, drawing.element, bubbles.element),
    details);

  function tell(message, below = null) {
    element.ariaBusy = false;
    drawing.element.hidden = bubbles.element.hidden = true;
    patch(head, message);
    patch(details, below);
  }

  function suggestion({ nodes, options }) {
    const set = Object.entries(options).filter(([, texts]) => texts.length);
    const text = [namesIn(query.graph).list(nodes), ...set.map(([name, texts]) => `${name} = ${texts.join(", ")}`)].join(" · ");
    return button(`Try ${text}`, () => change({ nodes, options: { ...query.options, ...options } }));
  }

  function summarise({ summary, counts }, names, nested) {
    const { database, graph } = query;
    const wholePartition = isPartition(query) && counts.communities > 1;
    const alone = ({ hubs }) => toExplore({ ...query, around: hubs[0] });
    bubbles.show(summary, {
      names,
      hrefOf: wholePartition ? alone : null,
      heading: ({ hubs }) => `Around ${names.of(hubs[0])}`,
      linkTo: (hub) => toExplore({ database, graph, search: "nested", nodes: [hub] }),
      legend: [
        `${format.count(counts.members)} members are too many to draw one by one.`,
        `Each bubble is ${wholePartition ? "a community" : "a closely tied part of them"}, named by its best connected members. An export holds every member.`,
        query.nodes.length > 0 && "A ring marks the query.",
        nested && "Inner discs are the members of closer levels.",
        leftOut(summary, wholePartition ? "communities" : "parts"),
      ].filter(Boolean).join(" "),
    });
  }

  return {
    element,
    tell,

    /** The last answer stays, dimmed, so that a slider does not make the page flicker. */
    wait() {
      if (details.hasChildNodes()) element.ariaBusy = true;
      else tell(loading("Searching…"));
    },

    async show(asked, reply, signal) {
      query = asked;
      const names = namesIn(query.graph);
      names.learn(reply.captions);
      if (!reply.picture) {
        return tell(empty("No community", names.within(reply.reason), reply.suggestions.map(suggestion)), snippets(reply));
      }
      const pictures = [reply.picture, ...(reply.inner ?? [])];
      const level = reply.inner && levelOf(pictures, query.level);
      const picture = pictures[level ?? 0];
      patch(head,
        heading({ ...query, level: reply.inner ? String(level) : query.level }, reply, picture),
        isPartition(query) && aboutPartition(query, picture, () => change({})),
        reply.reason && h("p", { class: "notice" }, names.within(reply.reason)),
        reply.suggestions.length > 0 &&
          h("div", { class: "row" }, h("span", { class: "muted" }, "Another size is nearly as good:"), reply.suggestions.map(suggestion)),
        reply.inner && levels(pictures, level, (chosen) => change({ level: String(chosen) }, { replace: true })));
      patch(details,
        members(picture, names, picture.edges && drawing.point, reply.inner && pictures),
        h("div", { class: "stack" },
          communities(picture, level),
          picture.summary && picture.bars.length > 0 && h("div", { class: "card" }, histogram(picture.bars)),
          snippets(reply)));
      [drawing.element.hidden, bubbles.element.hidden] = [!picture.edges, !picture.summary];
      if (picture.edges) await drawing.show(picture, names, query.nodes.length > 0, signal);
      else summarise(picture, names, level < pictures.length - 1);
      if (!signal.aborted) element.ariaBusy = false;
    },
  };
}

function aboutPartition(query, { counts }, showAll) {
  const link = (view, text) => h("a", { href: href(placeOf(view, query)) }, text);
  return query.around != null
    ? h("p", { class: "notice" }, `This is one of ${format.counted(counts.inAnswer, "community", "communities")}. Show `,
        button("all of them", showAll, { class: "link" }), ".")
    : h("p", { class: "muted" },
        "Edges between communities are not drawn here, but on ", link("map", "the map"), ". ", link("communities", "The list"), " has every community.");
}

function titleOf(query, reply, { counts, ids, communities: [first] }) {
  const all = format.counted(counts.communities, "community", "communities");
  if (reply.inner) return format.counted(counts.inAnswer, "level");
  if (query.community || query.around != null) return `Community ${ids[first.number]}`;
  return isPartition(query) ? `${all}, modularity ${format.share(reply.modularity)}` : `${all} at k = ${first.k}`;
}

function heading(query, reply, picture) {
  const { counts } = picture;
  const facts = [format.counted(counts.members, "member"), format.counted(counts.edges, "edge"), format.millis(reply.millis)];
  if (reply.edgesRead) facts.push(`${format.counted(reply.edgesRead, "edge")} read from Neo4j`);
  return h("header", { class: "row spread" },
    h("div", { role: "status" },
      h("h2", {}, titleOf(query, reply, picture)),
      h("small", { class: "muted" }, facts.join(" · "))),
    h("div", { class: "row" },
      exportButtons(query),
      button("Copy link", () => copy(location.href, "link")),
      isPartition(query) && query.around == null
        ? button("Write ids", () => openWriteIds(query))
        : button("Write as label", () => openWrite(query, picture, reply.inner?.length > 0 && { ...reply.picture, digestOfAll: reply.digest }))));
}
