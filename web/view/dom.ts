// Builds elements. All text becomes text nodes, so nothing that users wrote is ever markup.

export type Child = Node | string | false | undefined | readonly Child[];
type Attributes = Record<string, string | number | boolean | undefined>;

function nodesOf(child: Child): (Node | string)[] {
  if (child === false || child === undefined || child === "") return [];
  return typeof child === "string" || child instanceof Node ? [child] : child.flatMap(nodesOf);
}

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const fragment = document.createDocumentFragment();
  for (const node of nodesOf(children)) fragment.append(node);
  element.replaceChildren(fragment);
  return element;
}

export function set<E extends Element>(element: E, attributes: Attributes): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  return element;
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(set(document.createElement(tag), attributes), children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  return fill(
    set(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes),
    children,
  );
}

let ids = 0;
export function freshId(): string {
  return `part-${++ids}`;
}

export function button(
  label: string,
  act: (event: MouseEvent) => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const made = el("button", { type: "button", ...attributes }, label);
  made.addEventListener("click", act);
  return made;
}

/** For a step that cannot be taken back. The second half of a double click does not press it. */
export function stepButton(
  label: string,
  act: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const once = (event: MouseEvent): void => {
    if (event.detail <= 1) act();
  };
  return button(label, once, attributes);
}

/** A part of the page, which screen readers list by its heading. */
export function titled(title: string, attributes: Attributes, ...children: Child[]): HTMLElement {
  return el("section", { ...attributes, "aria-label": title }, el("h2", {}, title), children);
}

export function banner(tone: "plain" | "bad", lead: string | undefined, body: Child): HTMLElement {
  return el(
    "div",
    { class: tone === "bad" ? "banner bad" : "banner" },
    lead && el("p", { class: "label" }, lead),
    body,
  );
}

/** The file stays in the browser. `take` gets nothing if it is unreadable or too long. */
export function fileButton(
  label: string,
  longest: number,
  take: (text: string | undefined) => void,
): HTMLElement {
  const input = el("input", { type: "file", class: "unseen" });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (!file) return;
    const read = (encoding: string): void => {
      const reader = new FileReader();
      reader.addEventListener("loadend", () => {
        const text = typeof reader.result === "string" ? reader.result : undefined;
        // Excel saves CSV in the code page of Windows, unless it is told otherwise.
        if (encoding === "utf-8" && text?.includes("\ufffd")) read("windows-1252");
        else take(text);
      });
      reader.readAsText(file, encoding);
    };
    if (file.size > longest) take(undefined);
    else read("utf-8");
    input.value = "";
  });
  return el("label", { class: "button" }, label, input);
}

/** A part of the page that is built again only when what it shows changes, so focus stays in it. */
export class Region {
  private shown?: string;

  constructor(readonly element: HTMLElement) {}

  /** True if it has changed. */
  show(state: unknown, build: () => Child): boolean {
    const key = JSON.stringify([state]);
    if (key === this.shown) return false;
    this.shown = key;
    fill(this.element, build());
    return true;
  }
}
