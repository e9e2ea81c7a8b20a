// Writing an answer, community ids or a measure onto the nodes. Nothing of the user's is replaced unasked.

import { ask } from "../api.js";
import { openDialog } from "../dialog.js";
import { h, patch } from "../dom.js";
import * as format from "../format.js";
import { field, offer, textBox } from "../parts.js";
import { refresh, state } from "../store.js";
import { toast } from "../toast.js";

const KEEP_LIVE = "Keep it live: follow changes to the graph";

const checkbox = (attributes) => h("input", { type: "checkbox", ...attributes });
const choice = (box, text) => h("label", { class: "choice" }, box, text);
const typed = ({ value }) => value.trim() || null;

/** `picture` is what is shown. If that is one of several nested levels, `widest` is the picture of them all. */
export function openWrite(query, picture, widest = null) {
  const [label, property] = [textBox(), textBox()];
  const [live, allLevels] = [checkbox(), checkbox({ onchange: allowLive })];
  const isPart = () => query.community || query.around != null || (widest && !allLevels.checked);
  const whyNotLive = h("small", { class: "muted" }, widest ? "One level alone cannot be kept live." : "One community alone cannot be kept live.");

  function allowLive() {
    whyNotLive.hidden = !(live.disabled = Boolean(isPart()));
    live.checked &&= !live.disabled;
  }

  allowLive();
  openWriting({
    heading: `Write to ${format.counted(picture.counts.members, "node")}`,
    body: [
      h("div", { class: "two" },
        field("Label", label, "Every member gets it."),
        field("List property", property, "Holds a member's community numbers.")),
      h("p", { class: "notice" }, "Give either, or both. All other nodes of this graph lose that label or property."),
      widest && choice(allLevels, `Write all levels, not only this one: ${format.counted(widest.counts.members, "node")}`),
      choice(live, KEEP_LIVE),
      whyNotLive,
    ],
    read: () => ({
      ...query,
      level: isPart() ? query.level : null,
      shown: allLevels.checked ? widest.digestOfAll : picture.digest,
      label: typed(label),
      property: typed(property),
      keepLive: live.checked,
    }),
  });
}

export function openWriteIds(query) {
  const [value = query.search === "components" ? "component" : "community"] = query.options.seed_property ?? [];
  const [property, communityLabel] = [textBox({ required: true, value }), textBox({ placeholder: "None" })];
  const [communityRelationship, trackContent] = [textBox({ placeholder: "IN_COMMUNITY" }), checkbox()];
  const whenLive = h("div", { class: "stack" },
    choice(trackContent, "Count a new relationship or attribute inside a community as a change"),
    h("div", { class: "two" },
      field("Community label", communityLabel, "A node with this label is kept for each community."),
      field("Community relationship", communityRelationship, "Leads from a member to that node.")));
  const live = checkbox({ checked: true, onchange: () => (whenLive.hidden = !live.checked) });
  const more = () => ({ trackContent: trackContent.checked, communityLabel: typed(communityLabel), communityRelationship: typed(communityRelationship) });
  openWriting({
    heading: "Write community ids to the nodes",
    body: [
      field("Property", property, query.search === "hierarchy" ? "Gets the list of ids from level 0 down." : "Gets one integer."),
      h("p", { class: "notice" },
        "If the property already holds ids and you gave no seed property, those ids are the starting point. ",
        "The communities may then differ from those shown."),
      choice(live, KEEP_LIVE),
      whenLive,
    ],
    action: "write-ids",
    read: () => ({ ...query, property: typed(property), keepLive: live.checked, write: live.checked ? more() : {} }),
  });
}

export function openWriteMeasure(graph) {
  const [measure, property, live] = [h("select"), textBox({ required: true }), checkbox({ checked: true })];
  offer(measure, state.measures);
  openWriting({
    heading: "Write a measure to the nodes",
    body: [h("div", { class: "two" }, field("Measure", measure), field("Property", property)), choice(live, KEEP_LIVE)],
    action: "write-measure",
    read: () => ({ database: state.database, graph, measure: measure.value, property: typed(property), keepLive: live.checked }),
  });
}

/** Where the worker would replace values that it did not write, the dialog gives their number and asks. */
function openWriting({ heading, body, action = "write", read }) {
  const [question, replace] = [h("p", { role: "alert" }), checkbox()];
  const asking = h("div", { class: "notice warn stack", hidden: true }, question, choice(replace, "Replace them"));
  let askedAbout = null;

  async function submit() {
    const fields = read();
    const overwrite = replace.checked && JSON.stringify(fields) === askedAbout;
    const { written, wouldReplace, names } = await ask(action, { ...fields, overwrite });
    if (wouldReplace) {
      [askedAbout, asking.hidden, replace.checked] = [JSON.stringify(fields), false, false];
      patch(question, `This would change or remove ${format.counted(wouldReplace, "value")} of ${names} that Trusswork did not write. Nothing is written yet.`);
      return false;
    }
    toast(`Wrote to ${format.counted(written, "node")}.`);
    return refresh();
  }

  openDialog({ heading, body: [body, asking], action: "Write", submit });
}
