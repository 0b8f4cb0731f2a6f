// A plain account of who can learn what, and of how each server is doing.

import type { Description, Struct } from "../client/description.js";
import { known } from "../client/errors.js";
import type { ServerState } from "../client/servers.js";
import { counted, labelOf } from "../sheet/captions.js";
import { el, type Child } from "../view/dom.js";
import { badge, serverName, stateWords } from "../view/frame.js";

function contents(kinds: readonly Struct[]): HTMLElement {
  const item = (kind: Struct): HTMLElement =>
    el(
      "li",
      {},
      el("strong", {}, labelOf(kind)),
      kind.members.length > 0 && `: ${kind.members.map(labelOf).join(", ")}`,
    );
  return el("ul", {}, kinds.map(item));
}

export function account(run: Description): Child {
  const servers = counted(run.servers.length, "server");
  return [
    el(
      "p",
      {},
      run.t === 0
        ? `Your answer is sealed in this browser and sent to ${servers}. Whoever runs a server could read it.`
        : `Your answer is split into shares in this browser, and each of ${servers} gets one. They compute on the shares without putting them together. ${run.t === 1 ? "No one server can" : `No ${run.t} servers can`} read your answer: it would take ${run.t + 1} of them, working together.`,
    ),
    run.publications.length > 0
      ? [
          el("p", {}, "From everyone's answers, this can be made public:"),
          contents(run.publications),
        ]
      : el("p", {}, "Nothing is published."),
    run.replies.length > 0 && [
      el("p", {}, "Each participant can get a reply, which only their receipt opens:"),
      contents(run.replies),
    ],
    run.for_agents.length > 0 && [
      el("p", {}, "Those who run the servers can also be told:"),
      contents(run.for_agents),
    ],
    run.reveals &&
      el(
        "p",
        {},
        "The calculation also shows them some values on its way. Ask the organiser which.",
      ),
    el(
      "p",
      {},
      "The servers see when you answer, and from which network address. Whoever gave you an invitation could answer in your name.",
    ),
  ];
}

export function serverList(run: Description, states: readonly ServerState[]): Child {
  const item = (state: ServerState, server: number): HTMLElement =>
    el(
      "li",
      {},
      el(
        "span",
        {},
        serverName(run, server),
        el("small", {}, new URL(known(run.servers[server]).url).host),
      ),
      badge(...stateWords[state]),
    );
  return el("ul", { class: "servers" }, states.map(item));
}
