// A list of chosen values, and a box that offers more as one types.

import { h, patch } from "./dom.js";
import { button } from "./parts.js";

const SETTLE_MILLIS = 120;
let pickers = 0;

/** `shown` gives a value's name, and `detail` what tells it from others of that name among the offers. */
export function createPicker({ placeholder, find, shown = (value) => value, detail = () => null, onchange }) {
  const id = `offers-${++pickers}`;
  let [chosen, offers, active] = [[], [], -1];
  let [timer, stop, offeredFor] = [null, null, null];

  const chips = h("span", { class: "chips" });
  // A press on an offer must not take the focus from the box, which would close the list.
  const list = h("ul", { id, class: "offers", role: "listbox", hidden: true, onmousedown: (event) => event.preventDefault() });
  const input = h("input", {
    placeholder,
    role: "combobox",
    autocomplete: "off",
    spellcheck: "false",
    "aria-autocomplete": "list",
    "aria-controls": id,
    "aria-expanded": "false",
    onclick: look,
    onblur: close,
    onkeydown,
    oninput() {
      clearTimeout(timer);
      timer = setTimeout(look, SETTLE_MILLIS);
    },
  });

  async function look() {
    cancel();
    const [{ signal }, text] = [(stop = new AbortController()), input.value];
    if (list.hidden) {
      offers = [];
      open("Looking…");
    }
    let note = text ? "Nothing matches." : "Type to add one.";
    try {
      offers = (await find(text, signal)).filter((value) => !chosen.includes(value));
    } catch (error) {
      [offers, note] = [[], error.message];
    }
    if (signal.aborted) return;
    [offeredFor, active] = [text, text && offers.length ? 0 : -1];
    open(note);
  }

  function open(note = null) {
    const item = (value, place) =>
      h("li", { id: `${id}-${place}`, role: "option", "aria-selected": String(place === active), onclick: () => add(value) },
        shown(value), detail(value) && h("small", { class: "muted" }, " ", detail(value)));
    patch(list, offers.length ? offers.map(item) : h("li", { class: "muted", role: "status" }, note));
    list.hidden = false;
    input.ariaExpanded = true;
    input.setAttribute("aria-activedescendant", active < 0 ? "" : `${id}-${active}`);
  }

  function cancel() {
    clearTimeout(timer);
    stop?.abort();
  }

  function close() {
    cancel();
    [offeredFor, active, list.hidden, input.ariaExpanded] = [null, -1, true, false];
    input.removeAttribute("aria-activedescendant");
  }

  function add(value) {
    input.value = "";
    close();
    if (!chosen.includes(value)) onchange([...chosen, value]);
  }

  function remove(value) {
    onchange(chosen.filter((other) => other !== value));
    input.focus();
  }

  /** Takes the offer that is marked, or else what was typed. */
  async function accept() {
    const typed = input.value;
    if (offeredFor !== typed) await look();
    add((offeredFor === typed && offers[active]) || typed);
  }

  async function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing) return;
    if (step) {
      event.preventDefault();
      if (list.hidden || !offers.length) return look();
      active = (Math.max(active, -Math.max(step, 0)) + step + offers.length) % offers.length;
      open();
    } else if (event.key === "Enter" && (input.value || active >= 0)) {
      event.preventDefault();
      accept();
    } else if (event.key === "Escape" && !list.hidden) {
      event.preventDefault(); // else a dialog would close with the list
      close();
    } else if (event.key === "Backspace" && !input.value && chosen.length) {
      remove(chosen.at(-1));
    }
  }

  return {
    input,
    element: h("div", { class: "picker" }, chips, input, list),
    /** For a form that is sent while text stands in the box: does what Enter would. */
    finish: () => input.value && accept(),
    set(values) {
      chosen = values;
      patch(chips, chosen.map((value) =>
        h("span", { class: "chip" },
          h("span", { class: "name" }, shown(value)),
          button("×", () => remove(value), { class: "quiet small", "aria-label": `Remove ${shown(value)}` }))));
    },
  };
}
