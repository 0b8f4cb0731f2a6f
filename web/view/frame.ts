// What the form and the demo share: the setting that `medc` put in the page, and its heading.

import type { Description } from "../client/description.js";
import { known } from "../client/errors.js";
import type { ServerState } from "../client/servers.js";
import { el, fill, type Child } from "./dom.js";

export interface Setting {
  title: string;
  about: string;
  /** A `data:` URL, or empty. */
  logo: string;
  run: Description;
}

export function readSetting(): Setting {
  return JSON.parse(known(document.getElementById("setting")).textContent) as Setting;
}

export function showPage(
  { title, logo }: Setting,
  lead: string | undefined,
  ...content: Child[]
): void {
  fill(
    document.body,
    el(
      "header",
      {},
      el(
        "div",
        {},
        logo && el("img", { src: logo, alt: "" }),
        el(
          "div",
          {},
          el("h1", { dir: "auto", tabindex: -1 }, title),
          lead && el("p", { dir: "auto" }, lead),
        ),
      ),
    ),
    el("main", {}, content),
  );
}

/** Blank lines part paragraphs, and lines that begin with a dash or a bullet make a list. */
export function prose(text: string): Child {
  const bullet = /^[ \t]*[-*•][ \t]+/m;
  return text
    .replace(/\r\n?/g, "\n")
    .split(/\n\s*\n/)
    .map((paragraph) => {
      const [opening = "", ...items] = paragraph.split(bullet);
      return [
        opening.trim() && el("p", { dir: "auto" }, opening),
        items.length > 0 &&
          el(
            "ul",
            { dir: "auto" },
            items.map((item) => el("li", {}, item)),
          ),
      ];
    });
}

export function serverName(run: Description, server: number): string {
  return known(run.servers[server]).name || `Server ${server}`;
}

export type Tone = "good" | "bad" | "plain";

export function badge(text: string, tone: Tone): HTMLElement {
  return el("span", { class: `badge ${tone}` }, text);
}

export const stateWords: Record<ServerState, [string, Tone]> = {
  unknown: ["Asking", "plain"],
  answering: ["Answering", "good"],
  unreachable: ["Not answering", "bad"],
  unverified: ["Answer not genuine", "bad"],
  "other-run": ["Serving something else", "bad"],
  lying: ["Gave a false answer", "bad"],
};
