// For each thing that can go wrong: what has happened, and what to do next.

import type { Cause } from "../client/errors.js";

export type Trouble =
  Cause | "no-invitation" | "used-up" | "answered" | "too-few" | "slow" | "fault";

const organiser = "whoever invited you";
const outOfDate: [string, string] = [
  "The servers cannot read what this page sends.",
  `Ask ${organiser} for the current link.`,
];

export const sentences: Record<Trouble, [string, string]> = {
  "no-invitation": [
    "This form needs your personal link.",
    "Open it from the message that invited you. If you have answered before, open your receipt below.",
  ],
  "bad-invitation": [
    "Your link is incomplete.",
    "Copy the whole link from your invitation, including the long part after the # sign.",
  ],
  uninvited: [
    "Your invitation is not on the list for this form.",
    `Check that you have the whole link, and the latest one. If so, ask ${organiser} for a new one.`,
  ],
  "used-up": [
    "This invitation has been used up.",
    `If it was you who answered, open your receipt below. If not, tell ${organiser}.`,
  ],
  answered: [
    "An answer that you sent earlier was counted, and no more can be sent.",
    `If it was wrong, tell ${organiser}.`,
  ],
  "too-many": [
    "This was not counted, since no more answers can be sent with your invitation.",
    `Those that were counted earlier still stand. If you did not send them, tell ${organiser}.`,
  ],
  closed: [
    "This form has closed, and takes no more answers.",
    `If you answered in time, open your link or your receipt to see what became of it. If not, ask ${organiser} whether there will be another round.`,
  ],
  full: [
    "This was not counted, since the form has as many participants as it can take.",
    `Tell ${organiser}.`,
  ],
  stale: [
    "This was not counted, since a later answer with your invitation was read first.",
    "Check the clock of your device, and send it again if it should be the last word.",
  ],
  ignored: [
    "This was not counted, since the servers found it invalid.",
    `Send it again. If that fails too, tell ${organiser}.`,
  ],
  "wrong-run": [
    "This page was made for something other than what its servers are running.",
    `Nothing can be sent from it. Ask ${organiser} for the current link.`,
  ],
  "too-few": [
    "Too few servers are answering.",
    `Check your connection. This page keeps trying, and what you typed is safe here. If it lasts, tell ${organiser}.`,
  ],
  slow: [
    "The servers have your answer, but too few of them are working to count it.",
    `You can leave, and open this page again later to see whether it was counted. If it lasts, tell ${organiser}.`,
  ],
  timeout: ["The servers did not answer in time.", "Send it again."],
  "bad-receipt": [
    "That file is not a receipt for this form and this invitation.",
    "Choose the file that you saved after you answered.",
  ],
  malformed: outOfDate,
  "wrong-version": outOfDate,
  "wrong-signature": outOfDate,
  "bad-description": outOfDate,
  "bad-value": outOfDate,
  fault: [
    "Something has gone wrong in this page.",
    `Reload it. If that does not help, try another browser, or tell ${organiser}.`,
  ],
};
