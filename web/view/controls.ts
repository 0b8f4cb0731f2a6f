// The control that fits each type of cell, with a place beside it for what is wrong.

import type { Scalar } from "../client/description.js";
import { choicesOf, type Choice } from "../sheet/captions.js";
import { choiceOf } from "../sheet/cells.js";
import { el, freshId, set } from "./dom.js";

const mostRadios = 7;

export interface Control {
  element: HTMLElement;
  /** What takes the focus. */
  input: HTMLElement;
  /** An empty problem means none. */
  flag: (problem: string) => void;
}

type Change = (text: string) => void;

function textInput(type: Scalar, text: string, change: Change): HTMLInputElement {
  // The keypads of phones have no minus sign. Some spell checkers send what is typed away.
  const input = el("input", {
    type: "text",
    inputmode: type.is === "uint" || type.is === "field" ? "numeric" : undefined,
    autocomplete: "off",
    spellcheck: "false",
    autocapitalize: "off",
  });
  input.value = text.replace(/[\t\n]/g, "¶");
  input.addEventListener("input", () => change(input.value));
  return input;
}

function menu(choices: Choice[], text: string, change: Change): HTMLSelectElement {
  const chosen = text && choiceOf(choices, text);
  const select = el(
    "select",
    { autocomplete: "off" },
    el("option", { value: "" }),
    // What was pasted stays in sight until it is mended.
    chosen === undefined && el("option", { value: text }, text),
    choices.map(({ key, label }) => el("option", { value: key }, label)),
  );
  select.value = chosen ? chosen.key : text;
  select.addEventListener("input", () => change(select.value));
  return select;
}

export function radios(
  choices: readonly Omit<Choice, "value" | "aliases">[],
  chosen: string | undefined,
  change: Change,
): HTMLElement[] {
  const name = freshId();
  return choices.map(({ key, label, help }) => {
    const input = el("input", {
      type: "radio",
      name,
      autocomplete: "off",
      checked: key === chosen,
    });
    input.addEventListener("input", () => change(key));
    return el(
      "label",
      { class: "choice" },
      input,
      el("span", {}, label, help && el("small", {}, help)),
    );
  });
}

/** `wrap` is given the note that tells the problem. `described` has the help that is read out. */
function flaggable(
  described: HTMLElement,
  help: HTMLElement | undefined,
  wrap: (note: HTMLElement) => HTMLElement,
): Omit<Control, "input"> {
  const note = el("p", { class: "problem", id: freshId(), hidden: true });
  const flag = (problem: string): void => {
    if (note.textContent === problem && described.hasAttribute("aria-invalid")) return;
    note.textContent = problem;
    note.hidden = problem === "";
    const descriptions = [help?.id, problem && note.id].filter(Boolean).join(" ");
    set(described, {
      "aria-invalid": String(problem !== ""),
      "aria-describedby": descriptions || undefined,
    });
  };
  flag("");
  return { element: wrap(note), flag };
}

export function cellControl(type: Scalar, name: string, text: string, change: Change): Control {
  const choices = choicesOf(type);
  const input = set(choices ? menu(choices, text, change) : textInput(type, text, change), {
    "aria-label": name,
  });
  return { input, ...flaggable(input, undefined, (note) => el("div", {}, input, note)) };
}

export function fieldControl(
  type: Scalar,
  label: string,
  hints: string[],
  text: string,
  change: Change,
): Control {
  const choices = choicesOf(type);
  const help =
    hints.length > 0 ? el("p", { class: "help", id: freshId() }, hints.join("\n")) : undefined;
  if (choices && choices.length <= mostRadios) {
    const options = radios(choices, text && choiceOf(choices, text)?.key, change);
    const group = el(
      "fieldset",
      { class: "field", role: "radiogroup" },
      el("legend", {}, label),
      help,
      options,
    );
    const input = group.querySelector("input") ?? group;
    return { input, ...flaggable(group, help, (note) => (group.append(note), group)) };
  }
  const input = set(choices ? menu(choices, text, change) : textInput(type, text, change), {
    id: freshId(),
  });
  return {
    input,
    ...flaggable(input, help, (note) =>
      el("div", { class: "field" }, el("label", { for: input.id }, label), help, input, note),
    ),
  };
}
