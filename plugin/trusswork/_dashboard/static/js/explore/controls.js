// A control for each kind of option. Its value is a list of texts, which is empty for the default.

import { h } from "../dom.js";
import * as format from "../format.js";
import { field, offer } from "../parts.js";
import { createPicker } from "../picker.js";
import { createSlider } from "./slider.js";

export function createControl(option, onchange, findAttributes) {
  const label = format.title(option.name);
  if (option.name === "k") return createSlider(option, onchange);
  if (option.kind === "list") {
    const picker = createPicker({ placeholder: "Any", find: findAttributes, onchange });
    return { element: field(label, picker.input, option.help, picker.element), set: picker.set, finish: picker.finish };
  }

  const words = option.kind === "bool" ? ["true", "false"] : option.kind === "str" ? option.words : [];
  const fallback = words.length ? String(option.default) : "";
  const placeholder = option.default ?? { range: "auto, or such as 200 or 50-100", str: "none" }[option.kind] ?? "auto";
  const input = words.length
    ? h("select")
    : h("input", { inputmode: ["int", "float"].includes(option.kind) ? "decimal" : "text", placeholder });
  if (words.length) offer(input, words);
  input.onchange = () => onchange(input.value.trim() === fallback ? [] : [input.value.trim()]);
  let shown = null;
  return {
    element: field(label, input, option.help),
    set(texts) {
      const text = texts.length ? texts.join("-") : fallback; // a range may come as two texts
      if (text !== shown) input.value = shown = text; // else what is being typed would be lost
    },
  };
}
