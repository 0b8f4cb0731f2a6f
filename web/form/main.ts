// The form: it puts the parts of the page together, and keeps them up to date.

import { ClientError } from "../client/errors.js";
import { counted, Numerals } from "../sheet/captions.js";
import { results } from "../view/display.js";
import { banner, button, el, fileButton, fill, Region, titled, type Child } from "../view/dom.js";
import { prose, readSetting, showPage, type Setting } from "../view/frame.js";
import { account, serverList } from "./account.js";
import { sentences, type Trouble } from "./sentences.js";
import { Steps } from "./steps.js";
import { DeviceStore } from "./storage.js";
import { Visit } from "./visit.js";

const longestReceipt = 64 * 2 ** 20;

function advice(trouble: Trouble): Child {
  const [what, next] = sentences[trouble];
  return banner(trouble === "closed" ? "plain" : "bad", what, el("p", {}, next));
}

class FormPage {
  private readonly store: DeviceStore;
  private readonly visit: Visit;
  private readonly steps: Steps;
  private readonly trouble = new Region(el("div", { role: "alert" }));
  private readonly news = new Region(el("div"));
  private readonly newsAnnouncer = el("p", { class: "unseen", role: "status" });
  private readonly servers = new Region(el("div"));
  private readonly receipt = new Region(el("div"));
  private readonly receiptNotice = el("div", { class: "notice", role: "status" });
  private readonly left = new AbortController();

  /** Throws if the invitation or the receipt is wrong. */
  constructor(
    private readonly setting: Setting,
    private readonly invitation?: string,
    receipt?: string,
  ) {
    const changed = (): void => this.refresh();
    this.store = new DeviceStore(setting.run);
    this.visit = new Visit(setting.run, this.store, { invitation, receipt }, changed);
    this.steps = new Steps(setting.run, this.visit, this.store, {
      changed,
      saveReceipt: () => this.saveReceipt(),
    });
  }

  show(): void {
    const { setting, visit } = this;
    showPage(
      setting,
      setting.run.help,
      setting.about.trim() &&
        el("section", { class: "about", "aria-label": "About this form" }, prose(setting.about)),
      this.trouble.element,
      this.steps.element,
      this.news.element,
      el(
        "div",
        { class: "asides" },
        titled("Who can see your answer", {}, account(setting.run)),
        titled("The servers", {}, this.servers.element),
      ),
      titled("Your receipt", { class: "receipt" }, this.receipt.element, this.receiptNotice),
      this.steps.announcer,
      this.newsAnnouncer,
    );
    this.refresh();
    const { signal } = this.left;
    for (const event of ["focus", "online"])
      addEventListener(event, () => visit.hurry(), { signal });
    document.addEventListener("visibilitychange", () => visit.hurry(), { signal });
    addEventListener("storage", (event) => this.followOtherTab(event), { signal });
    void visit.watch();
  }

  private refresh(): void {
    // Opening a receipt changes the client before the page is built.
    if (!this.trouble.element.isConnected) return;
    const {
      visit,
      setting: { run },
    } = this;
    const { answers, client } = visit;
    this.steps.refresh();

    // Someone who has answered need not be warned that they cannot do so again.
    const isContent =
      this.steps.step.is === "outcome" &&
      ["used-up", "answered", "closed"].includes(visit.obstacle ?? "");
    const trouble = (isContent ? undefined : visit.obstacle) ?? visit.failure ?? visit.delay;
    if (
      this.trouble.show(trouble, () => trouble && advice(trouble)) &&
      trouble &&
      (visit.isSending || visit.failure)
    ) {
      this.trouble.element.scrollIntoView({ block: "nearest" });
    }

    const counts = [
      answers?.replies.length ?? 0,
      answers?.published.length ?? 0,
      answers?.unreadable ?? 0,
    ];
    const hasNews = this.news.show([counts, answers?.ended], () => this.answersSoFar());
    if (hasNews && counts.some(Boolean))
      this.newsAnnouncer.textContent = `There ${answers?.replies.length ? "is a reply" : "are results"} further down the page.`;
    this.servers.show(client.servers, () => serverList(run, client.servers));
    const hasReceipt = client.envelopes.length > 0;
    this.receipt.show([hasReceipt, this.store.keepsReceipts], () =>
      this.receiptControls(hasReceipt),
    );
  }

  private answersSoFar(): Child {
    const { answers } = this.visit;
    if (!answers) return undefined;
    const { run } = this.setting;
    const numerals = new Numerals(navigator.language);
    const isEmpty = answers.ended && answers.published.length === 0 && run.publications.length > 0;
    return [
      answers.unreadable > 0 &&
        banner(
          "plain",
          `${counted(answers.unreadable, "reply is", "replies are")} waiting for you.`,
          el(
            "p",
            {},
            "Only the receipt from the browser that sent that answer opens it. Open that receipt at the foot of this page, or come back in that browser.",
          ),
        ),
      results("Your reply", run.replies, answers.replies, numerals),
      results("Published result", run.publications, answers.published, numerals),
      isEmpty &&
        banner("plain", undefined, el("p", {}, "The count is over, and no result was published.")),
    ];
  }

  private receiptControls(hasReceipt: boolean): Child {
    const kept = this.store.keepsReceipts
      ? "This browser keeps your receipt."
      : "This browser cannot keep your receipt, so save it before you leave.";
    return [
      el(
        "p",
        {},
        hasReceipt
          ? `${kept} Whoever has it can read your answers and replies, and answer in your name, so keep it private.`
          : "If you have answered before, open the receipt that you saved. You can also open a file that holds your invitation.",
      ),
      el(
        "div",
        { class: "actions" },
        hasReceipt && button("Save a copy", () => this.saveReceipt()),
        fileButton("Open a receipt", longestReceipt, (text) => this.openReceipt(text ?? "")),
        hasReceipt && button("Forget me on this device", () => this.askToForget()),
      ),
    ];
  }

  private saveReceipt(): void {
    const { client } = this.visit;
    this.store.catchUp(client);
    const href = URL.createObjectURL(new Blob([client.receipt], { type: "application/json" }));
    el("a", { href, download: `${this.setting.run.protocol}-receipt.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private openReceipt(text: string): void {
    try {
      const isInvitation = text.includes("invite1-") && !text.includes('"receipt"');
      const next = isInvitation
        ? new FormPage(this.setting, text)
        : new FormPage(this.setting, this.invitation, text);
      this.left.abort();
      this.visit.leave();
      next.show();
      document.querySelector<HTMLElement>("h1")?.focus();
    } catch (error) {
      if (!(error instanceof ClientError)) throw error;
      fill(
        this.receiptNotice,
        el(
          "p",
          { class: "problem" },
          `${sentences["bad-receipt"].join(" ")} (In detail: ${error.message}.)`,
        ),
      );
    }
  }

  private followOtherTab(event: StorageEvent): void {
    const { client, status } = this.visit;
    if (this.store.tellsOfForgetting(event, client)) this.forget();
    // The other tab has answered without a link, and this one must not pass for a second person.
    else if (!this.invitation && status === undefined && this.store.hasUsual()) location.reload();
  }

  private askToForget(): void {
    const question = "Remove your receipt and what you typed from this browser?";
    if (confirm(`${question} This takes back no answer that was sent.`)) this.forget();
  }

  private forget(): void {
    this.store.forget(this.visit.client);
    history.replaceState(null, "", location.href.split("#")[0]);
    location.reload();
  }
}

function start(): void {
  const setting = readSetting();
  // Some mail programs write the dash of a link as "%2D".
  const invitation = location.hash.slice(1).replace(/%2d/gi, "-") || undefined;
  addEventListener("hashchange", () => location.reload());
  try {
    new FormPage(setting, invitation).show();
  } catch (error) {
    showPage(
      setting,
      setting.run.help,
      el("div", { role: "alert" }, advice(error instanceof ClientError ? error.code : "fault")),
    );
    if (!(error instanceof ClientError)) throw error;
  }
}

start();
