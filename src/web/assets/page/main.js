/** @import { Options, Submitted } from "../client/types.js" */
import { bind } from "../client/bind.js";
import { connect } from "../client/client.js";
import { Announcer } from "./announcer.js";
import { all, focusInside, one, setUsable, wrapperOf } from "./dom.js";
import { startExplaining } from "./explain.js";
import { Fields } from "./fields.js";
import { Memory } from "./memory.js";
import { Phrases } from "./phrases.js";
import { Rows } from "./rows.js";
import { Summary } from "./summary.js";
import { Wizard } from "./wizard.js";

/** How long a change may be unsaved before the page says so. A healthy store takes a second. */
const UNSAVED_GRACE_MS = 2500;
const NEED_THE_SERVER = ["add", "remove", "retry", "undo", "redo"].map((action) => `[data-action=${action}]`).join();

/** Brings the server's page to life. Until the socket first answers, the page works by POST, as without scripts. */
class Page {
  #root;
  #client;
  #memory;
  #announcer;
  #rows;
  #fields;
  #wizard;
  /** @type {Set<Promise<void>>} */
  #unsettled = new Set();
  #summary;
  /** @type {Record<string, string>} */
  #phrases;
  /** @type {ReturnType<typeof bind> | undefined} */
  #binding;
  /** @type {string | undefined} The draft that the first connection asks for. */
  #draft;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #unsaved;
  /** @type {string} That of the form which the page was rendered from. */
  #shape;
  #isLive = false;
  #isBusy = false;

  /** @param {HTMLElement} root */
  constructor(root) {
    /** @type {Options & { socket: string, shape: string, phrases: Record<string, string>, counts: any }} */
    const { socket, shape, phrases, counts, ...options } = JSON.parse(root.dataset.mannerly ?? "");
    this.#root = root;
    this.#shape = shape;
    this.#phrases = phrases;
    this.#memory = new Memory(socket);
    // What came back from a POST is newer than any draft.
    const { draft, ...place } = options.draft && !options.start ? this.#memory.recall() : {};
    this.#draft = draft;
    this.#client = connect(socket, {
      ...options,
      converters: "text",
      lean: true,
      draft: draft ?? options.draft,
      onError: ({ code, message }) => code === "limit" && this.#notice("refused", true, message),
    });
    this.#announcer = new Announcer(root);
    this.#rows = new Rows(root, this.#client);
    const words = new Phrases(phrases, counts, root.lang, options.locale ?? root.lang);
    const context = { client: this.#client, announcer: this.#announcer, phrases: words, unsettled: this.#unsettled };
    this.#fields = new Fields(root, context);
    this.#wizard = new Wizard(root, context);
    this.#summary = new Summary(root, this.#client, (wrapper) => this.#wizard.reveal([wrapper]));
    if (draft !== undefined) this.#wizard.place = place;

    this.#client.watch((changed) => this.#paint(changed));
    root.addEventListener("click", (event) => this.#click(event));
    root.addEventListener("submit", (event) => {
      if (!this.#binding) return;
      event.preventDefault();
      void this.#goForward();
    });
    addEventListener("beforeunload", (event) => root.querySelector("[data-upload=running]") && event.preventDefault());
    startExplaining(root, this.#client);
  }

  /** @param {Set<string>} changed */
  #paint(changed) {
    const { connection, shape } = this.#client.form;
    if (connection === "closed" || (connection !== "online" && !this.#isLive)) return;
    if (shape !== this.#shape) return this.#giveUp();
    this.#rows.paint(changed);
    if (changed.size > 0) this.#fields.paint();
    this.#summary.paint();
    this.#paintDraft();
    this.#wizard.paint();
    this.#notice("offline", connection === "offline");
    if (this.#root.dataset.connection !== connection) {
      this.#root.dataset.connection = connection;
      for (const button of all(this.#root, NEED_THE_SERVER)) setUsable(button, connection === "online");
    }
    if (this.#isLive) return;
    // Binding sends what was typed so far, which paints again.
    this.#isLive = true;
    this.#binding = bind(this.#root, this.#client);
    for (const part of all(this.#root, "[data-when]")) part.hidden = part.dataset.when !== "live";
  }

  /** What the controls show is not what the server would take, but it stays there to be copied. */
  #giveUp() {
    this.#binding?.unbind();
    this.#client.close();
    clearTimeout(this.#unsaved);
    // A page that was never live still works by POST, which brings the new form.
    if (!this.#isLive) return;
    for (const notice of all(this.#root, "[data-notice]")) notice.hidden = notice.dataset.notice !== "outdated";
    for (const button of all(this.#root, "[data-action]:not([data-action=back])")) setUsable(button, false);
    one(this.#root, "[data-notice=outdated]").scrollIntoView({ block: "nearest" });
  }

  #paintDraft() {
    const { draft, resumed, saved, connection } = this.#client.form;
    if (draft === undefined) return;
    // After a reconnect the page itself still has everything, so only a reload can lose a draft.
    // One that the store could not give yet keeps its token, and comes later.
    if (!this.#isLive && this.#draft !== undefined && !resumed) {
      this.#notice(draft === this.#draft ? "unloaded" : "expired", true);
      this.#wizard.place = {};
    } else if (saved) this.#notice("unloaded", false);
    this.#memory.keep({ draft, ...this.#wizard.place });
    if (saved === false && connection === "online") {
      this.#unsaved ??= setTimeout(() => this.#notice("unsaved", true), UNSAVED_GRACE_MS);
    } else {
      clearTimeout(this.#unsaved);
      this.#unsaved = undefined;
      this.#notice("unsaved", false);
    }
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const button = event.target instanceof Element ? event.target.closest("[data-action]") : null;
    if (!this.#binding || !(button instanceof HTMLElement)) return;
    event.preventDefault();
    const { action, path = "" } = button.dataset;
    // The second click of a double click would land on the next row's button, or the next step's.
    const isStray = event.detail > 1 && ["forward", "back", "remove"].includes(action ?? "");
    if (isStray || button.hasAttribute("aria-disabled")) return;
    this.#binding.flush();
    if (action === "forward") void this.#goForward();
    else if (action === "back") this.#turn(-1);
    else if (action === "change") this.#change(path);
    else if (this.#client.form.connection === "online") this.#edit(action, path);
  }

  /** @param {string} path A field that the review lists. */
  #change(path) {
    const wrapper = wrapperOf(this.#root, path);
    if (!wrapper || this.#isBusy) return;
    this.#summary.clear();
    this.#wizard.reveal([wrapper]);
    this.#paintDraft();
    focusInside(wrapper);
  }

  /**
   * @param {string | undefined} action
   * @param {string} path
   */
  #edit(action, path) {
    this.#notice("refused", false);
    if (action === "add") this.#rows.add(path);
    else if (action === "remove" || action === "up" || action === "down") this.#rows.change(action, path);
    else if (action === "undo" || action === "redo" || action === "retry") this.#client[action]();
    const said = this.#phrases[action ?? ""];
    if (said) this.#announcer.say("action", said);
  }

  /** @param {1 | -1} direction */
  #turn(direction) {
    if (this.#isBusy) return;
    this.#summary.clear();
    this.#wizard.turn(direction);
    this.#paintDraft();
  }

  async #goForward() {
    if (this.#isBusy) return;
    const { isAtEnd: isFinal, leadsToReview, step } = this.#wizard;
    this.#setBusy(true);
    for (const edit of this.#unsettled) {
      await edit;
      this.#unsettled.delete(edit);
    }
    const answer = await (leadsToReview ? this.#client.check() : this.#client.submit(isFinal ? undefined : step));
    this.#announcer.hush();
    for (const name of ["refused", "expired"]) this.#notice(name, false);
    // An unknown outcome stays unknown until the server has answered another submit.
    if (isFinal && answer.outcome !== "offline") this.#notice("unknown", answer.outcome === "unknown");
    if (isFinal && answer.outcome === "accepted") return this.#finish(answer);
    if (this.#client.form.connection === "closed") return;
    this.#setBusy(false);
    if (answer.outcome === "accepted") this.#turn(1);
    else if (answer.outcome === "refused") this.#refuse(answer);
    else if (isFinal && answer.outcome === "unknown") this.#summary.clear();
    else this.#summary.show([{ code: "offline", message: this.#phrases.unsent, params: {}, severity: "error" }]);
  }

  /** @param {Submitted} answer */
  #refuse({ issues }) {
    const errors = issues.filter(({ severity }) => severity === "error");
    this.#wizard.reveal(errors.map(({ field = "" }) => wrapperOf(this.#root, field)));
    this.#summary.show(errors);
    this.#paintDraft();
  }

  /** @param {Submitted} answer */
  #finish({ value, redirect }) {
    this.#client.close();
    this.#binding?.unbind();
    clearTimeout(this.#unsaved);
    this.#memory.keep({});
    for (const part of all(this.#root, "form, [data-notice]")) part.toggleAttribute("hidden", true);
    const done = one(this.#root, "[data-done]");
    if (typeof value === "string") one(done, "p").textContent = value;
    done.hidden = false;
    done.focus();
    const link = Object.assign(document.createElement("a"), { href: redirect });
    if (redirect && /^https?:$/.test(link.protocol)) location.assign(link.href);
  }

  /** @param {boolean} isBusy */
  #setBusy(isBusy) {
    this.#isBusy = isBusy;
    const button = one(this.#root, ".mannerly-primary");
    setUsable(button, !isBusy);
    button.toggleAttribute("data-busy", isBusy);
  }

  /**
   * @param {string} name
   * @param {boolean} isShown
   * @param {string} [text]
   */
  #notice(name, isShown, text) {
    const notice = one(this.#root, `[data-notice=${name}]`);
    if (text) notice.textContent = text;
    notice.toggleAttribute("hidden", !isShown);
  }
}

export const pages = all(document, "[data-mannerly]").map((root) => new Page(root));
