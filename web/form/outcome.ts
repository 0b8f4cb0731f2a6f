// Says what has become of a person's answer, and offers what they can do next.

import type { Description } from "../client/description.js";
import { counted } from "../sheet/captions.js";
import { el, stepButton, type Child } from "../view/dom.js";
import type { Visit } from "./visit.js";

export function progressOf(visit: Visit): [title: string, text: string] {
  const { status, isOvertaken } = visit;
  const earlier = visit.counted > 0 ? " Your earlier answer still stands." : "";
  if (status === "stored") {
    return [
      "Received, and waiting to be counted",
      "The servers have your answer. It is certain only once this page says so.",
    ];
  }
  if (visit.isSending) {
    return ["Sending", "Your answer is on its way to the servers. Keep this page open."];
  }
  if (isOvertaken) {
    return [
      "Already answered",
      "An answer with this invitation was counted from another browser. If that was not you, tell whoever invited you.",
    ];
  }
  if (status === "counted") {
    return ["Counted", `Your ${visit.counted > 1 ? "new " : ""}answer was counted. Thank you.`];
  }
  if (status === "sealed") {
    return [
      "Not confirmed",
      `Your last answer was sealed, but the servers have not confirmed it.${earlier}`,
    ];
  }
  const fate = status === "closed" ? "read before the form closed" : "accepted";
  return ["Not counted", `Your last answer was not ${fate}.${earlier}`];
}

/** What someone who has been counted can expect. */
function prospects(run: Description, left: number): string[] {
  const [hasReplies, hasResult] = [run.replies.length > 0, run.publications.length > 0];
  const awaited = hasReplies ? `Any reply${hasResult ? " and the result" : ""}` : "The result";
  return [
    (hasReplies || hasResult) &&
      `${awaited} will appear on this page. You can close it, and come back later.`,
    hasReplies &&
      "Save your receipt: only it opens your reply, if this browser forgets it or you use another.",
    left > 0
      ? `You can send ${counted(left, "more answer")}.`
      : "No more answers can be sent with this invitation.",
  ].filter((sentence) => sentence !== false);
}

export function outcome(
  run: Description,
  visit: Visit,
  actions: Record<"saveReceipt" | "resend" | "write", () => void>,
): Child {
  const [title, text] = progressOf(visit);
  const isCounted = title === "Counted";
  const isPending = visit.client.envelopes.at(-1)?.pending === true;
  const mayWrite = !visit.isSending && visit.obstacle === undefined;
  return [
    el(
      "div",
      { class: isCounted ? "outcome good" : "outcome" },
      el("h2", { tabindex: -1 }, title),
      el("p", {}, text),
    ),
    isCounted &&
      !visit.answers?.ended &&
      prospects(run, run.submissions_each - visit.counted).map((sentence) => el("p", {}, sentence)),
    el(
      "div",
      { class: "actions" },
      visit.countedHere > 0 &&
        stepButton("Save your receipt", actions.saveReceipt, { class: "primary" }),
      mayWrite && isPending && stepButton("Send it again", actions.resend, { class: "primary" }),
      mayWrite &&
        stepButton(visit.counted > 0 ? "Correct your answer" : "Change it", actions.write),
      visit.isSending && stepButton("Stop trying", () => visit.stopSending()),
    ),
  ];
}
